import type { AcyclicFailure } from "../../dp/acyclic.js";
import type { SlaveDiagnosis } from "../../dp/diagnosis.js";
import type { SetPrm } from "../../dp/set-prm.js";
import type { FdlItem } from "../../fdl/item.js";
import { BusEvent } from "../event.js";
import { BusEvents } from "../model.js";
import type { MasterMode } from "../station.js";
import type { DpRecord } from "./record.js";
import type { DpStation, Link } from "./station.js";
import type { Search } from "./status-search.js";

/**
 * What the model of a PROFIBUS line reports. Unless noted, the station is still as it was before the item. A rule
 * listens to the narrowest event that serves it, so that it costs nothing in an ordinary cycle.
 */
export class DpEvents extends BusEvents<DpStation, DpRecord> {
  /** A request to one station. */
  readonly request = new BusEvent<[record: DpRecord]>();
  /** A request whose frame count bit is valid, and is the same as in the link's last request. Every retry is one. */
  readonly sameFcb = new BusEvent<[record: DpRecord, station: DpStation, link: Link, previous: FdlItem]>();
  /** A request to one station that is no Data_Exchange. */
  readonly serviceRequest = new BusEvent<[record: DpRecord, station: DpStation]>();
  /** A request that restarts a slave's watchdog, of which more than half had run. */
  readonly latePoll = new BusEvent<[record: DpRecord, station: DpStation, lastPoll: FdlItem]>();
  /** The first reply to Data_Exchange after a late poll. */
  readonly replyAfterLatePoll = new BusEvent<[record: DpRecord, station: DpStation]>();
  /** A Data_Exchange between a slave and its master, with another length than its configuration gives. */
  readonly otherLength = new BusEvent<[record: DpRecord, station: DpStation, expected: number]>();
  /** A reply that was paired with its request, and refuses it. */
  readonly refusal = new BusEvent<[record: DpRecord, station: DpStation]>();
  /** A reply that came when it was due, in a capture with exact times. */
  readonly timedReply = new BusEvent<[record: DpRecord, station: DpStation, request: FdlItem]>();
  /** A reply that came after the master had gone on, or after another reply. */
  readonly extraReply = new BusEvent<[record: DpRecord, station: DpStation]>();
  /** The master went on after a request, and nothing had come in between. */
  readonly silence = new BusEvent<[request: FdlItem, station: DpStation]>();
  /** The tap heard no reply to an earlier request, and the record shows that the master did. */
  readonly unheard = new BusEvent<[record: DpRecord, station: DpStation, request: FdlItem]>();
  /** A master keeps polling an address with FDL_Status, with no gap scan around it. */
  readonly searched = new BusEvent<[request: FdlItem, station: DpStation, search: Search]>();
  readonly token = new BusEvent<[record: DpRecord]>();
  /** An intact telegram with idle time between two of its characters. */
  readonly paused = new BusEvent<[record: DpRecord]>();
  /** A Set_Prm. */
  readonly parameters = new BusEvent<[record: DpRecord, station: DpStation, parameters: SetPrm]>();
  readonly diagnosis = new BusEvent<[record: DpRecord, station: DpStation, diagnosis: SlaveDiagnosis]>();
  /** The master has its new mode already. */
  readonly modeChange = new BusEvent<[record: DpRecord, master: DpStation, from: MasterMode | null]>();
  readonly acyclicError = new BusEvent<[record: DpRecord, station: DpStation, failure: AcyclicFailure]>();
}
