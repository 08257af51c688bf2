import type { BusRecord } from "../../bus/record.js";
import { ABSENT, type Item } from "../../capture/item.js";
import { partBytes, wordAt } from "../../drives/payload.js";
import { NOWHERE } from "../../drives/profile.js";

/** What a record is to a report. A lower rank is more important. */
export interface Kind {
  readonly index: number;
  /** The rank of a station's first record of this kind, and how much each further one adds. */
  readonly first: number;
  readonly step: number;
  /** How many of a station's latest records are kept, because a later finding may use them as evidence. */
  readonly latest: number;
}

/** Rank n is as important as being n telegrams from the most severe finding's evidence. */
const KINDS = {
  acyclic: { index: 0, first: 2, step: 0.25, latest: 24 },
  event: { index: 1, first: 4, step: 0.5, latest: 24 },
  damage: { index: 2, first: 4, step: 0.25, latest: 512 },
  /** A drive's control word, status word or parameter request has changed. */
  command: { index: 3, first: 5, step: 1, latest: 40 },
  change: { index: 4, first: 6, step: 1, latest: 24 },
  cycle: { index: 5, first: 8, step: 8, latest: 8 },
  idle: { index: 6, first: 40, step: 40, latest: 8 },
} as const satisfies Record<string, Kind>;
const KIND_COUNT = Object.keys(KINDS).length;

function differs(item: Item, previous: Item, at: number, offset: number): boolean {
  return wordAt(item.buffer, at, offset) !== wordAt(previous.buffer, at - item.dataAt + previous.dataAt, offset);
}

function changesCommand(record: BusRecord): boolean {
  const { item, previous, setup, side } = record;
  if (previous === null || setup === null || previous.dataLength !== item.dataLength) return false;
  const isOutputs = side === "outputs";
  for (let index = 0; index < setup.drives.length; index++) {
    const { place, layout, controlAt, statusAt } = setup.drives[index];
    if (partBytes(place, side, record.payloadLength) < (isOutputs ? layout.outputs : layout.inputs).bytes) continue;
    const at = record.payloadAt + (place?.at[side] ?? 0);
    const channelAt = (layout.pkw ?? layout.memobus)?.at ?? NOWHERE;
    if (differs(item, previous, at, isOutputs ? controlAt : statusAt) || differs(item, previous, at, channelAt))
      return true;
  }
  return false;
}

export function kindOf(record: BusRecord): Kind {
  if (record.item.damage !== null) return KINDS.damage;
  if (record.isRoutine) return record.cyclic ? KINDS.cycle : KINDS.idle;
  if (!record.cyclic) return KINDS.acyclic;
  if (record.findings.length > 0 || record.retry > 0 || record.transaction !== null) return KINDS.event;
  return changesCommand(record) ? KINDS.command : KINDS.change;
}

/**
 * Numbers the groups in which records are counted: one for each kind and station. Damage is counted for the whole bus,
 * and so are the gap polls that prove nothing: those of empty addresses, and of slaves in data exchange.
 */
export function groupOf({ station, state }: BusRecord, kind: Kind): number {
  const isOfBus = kind === KINDS.damage || (kind === KINDS.idle && (state === "absent" || state === "exchange"));
  return (isOfBus ? 0 : station - ABSENT) * KIND_COUNT + kind.index;
}

export class GroupCounter {
  private readonly counts: number[] = [];

  /** Counts one more, and returns how many there were before. */
  add(group: number): number {
    const { counts } = this;
    while (counts.length <= group) counts.push(0);
    return counts[group]++;
  }

  of(group: number): number {
    return this.counts[group];
  }
}
