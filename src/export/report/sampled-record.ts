import type { BusRecord } from "../../bus/record.js";
import type { Marker } from "../../capture/capture.js";
import type { KeptRecord } from "./evidence.js";
import type { Candidate } from "./ranking.js";

/** A run of dropped records. One stand-in record for each station has all that an excerpt needs to know about them. */
export type Dropped = readonly BusRecord[];

/** What lies between a sampled record and the one before it. */
export interface BetweenRecords {
  dropped: Dropped | null;
  markers: Marker[] | null;
}

/** A record with what a report's sample knows of it. */
export interface SampledRecord extends Candidate, KeptRecord, BetweenRecords {
  record: BusRecord;
  /** Its group of records, and the count of that group up to which it is among the latest. */
  readonly group: number;
  readonly latestUntil: number;
  /** What takes its place if it is dropped. */
  readonly standIn: BusRecord;
}
