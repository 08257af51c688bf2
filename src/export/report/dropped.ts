import type { BusRecord } from "../../bus/record.js";
import { ABSENT } from "../../capture/item.js";
import type { BetweenRecords, Dropped } from "./sampled-record.js";

/** Collects the stand-ins of one run of dropped records after another. A station's later one replaces its earlier one. */
export class DroppedCollector {
  private standIns: BusRecord[] = [];
  /** By slot: the stand-in's index plus 1, or 0 if there is none. */
  private readonly places: number[] = [];

  /** `damage` is the stand-in for all that may hide any station's traffic. */
  constructor(readonly damage: BusRecord) {}

  /** Drops a record with what lies before it. */
  drop(standIn: BusRecord, isDamaged: boolean, between: BetweenRecords | null): void {
    if (between !== null) this.addAll(between.dropped);
    this.add(standIn);
    if (isDamaged || between?.markers?.some(({ type }) => type !== "tick")) this.add(this.damage);
  }

  addAll(dropped: Dropped | null): void {
    if (dropped !== null) for (const standIn of dropped) this.add(standIn);
  }

  /** Ends the run. Null if nothing was dropped. */
  take(): Dropped | null {
    const { standIns } = this;
    if (standIns.length === 0) return null;
    for (const standIn of standIns) this.places[this.slotOf(standIn)] = 0;
    this.standIns = [];
    return standIns;
  }

  /** Damage has a slot of its own, and so have the records without a station. */
  private slotOf(standIn: BusRecord): number {
    return standIn === this.damage ? 0 : standIn.station - ABSENT + 1;
  }

  private add(standIn: BusRecord): void {
    const { standIns, places } = this;
    const slot = this.slotOf(standIn);
    while (places.length <= slot) places.push(0);
    if (places[slot] === 0) places[slot] = standIns.push(standIn);
    else if (standIns[places[slot] - 1] !== standIn) standIns[places[slot] - 1] = standIn;
  }
}
