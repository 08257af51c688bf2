import type { BusRecord } from "../bus/record.js";
import type { StationState } from "../bus/station.js";
import { ABSENT } from "../capture/item.js";
import { MAX_STATIONS } from "../drives/axis.js";

/** The timeline's lane for the bus as a whole. */
export const BUS_LANE = MAX_STATIONS;

/** A mark's low bits are a state. When marks are merged, the higher state wins. The other bits are flags. */
export const Mark = {
  present: 1,
  exchange: 2,
  starting: 3,
  faulty: 4,
  lost: 5,
  stateMask: 7,
  retry: 8,
  damage: 16,
  info: 32,
  warning: 64,
  error: 128,
} as const;

/** Each flag's letter, colour and name. Where there is room for one letter only, the earliest in this list is shown. */
export const EVENT_LETTERS = [
  { flag: Mark.error, letter: "E", tone: "error", meaning: "error" },
  { flag: Mark.damage, letter: "!", tone: "warning", meaning: "damage" },
  { flag: Mark.retry, letter: "r", tone: "warning", meaning: "retry" },
  { flag: Mark.warning, letter: "W", tone: "warning", meaning: "warning" },
  { flag: Mark.info, letter: "i", tone: "info", meaning: "info" },
] as const;

function stateMark(state: StationState): number {
  switch (state) {
    case "exchange":
      return Mark.exchange;
    case "absent":
      return 0;
    case "present":
      return Mark.present;
    case "starting":
      return Mark.starting;
    case "prm-fault":
    case "cfg-fault":
      return Mark.faulty;
    case "missing":
    case "lost":
      return Mark.lost;
  }
}

export function merged(a: number, b: number): number {
  return ((a | b) & ~Mark.stateMask) | Math.max(a & Mark.stateMask, b & Mark.stateMask);
}

/**
 * The state to draw in each cell of a lane. A state continues through up to `bridgedCells` empty cells. A faulty or
 * lost station is polled only now and then, so its state continues up to the next poll, however late that is.
 */
export function laneStates(marks: Uint8Array, bridgedCells: number): Uint8Array {
  const lastPolled = marks.findLastIndex(Boolean);
  let [state, since] = [0, 0];
  return marks.map((mark, cell) => {
    if ((mark & Mark.stateMask) !== 0) [state, since] = [mark & Mark.stateMask, cell];
    return cell - since <= bridgedCells || (state >= Mark.faulty && cell < lastPolled) ? state : 0;
  });
}

export interface LaneMarker {
  mark(lane: number, mark: number): void;
}

function markFindings({ raised }: BusRecord, lanes: LaneMarker): void {
  for (const { severity, stations } of raised)
    for (const lane of [BUS_LANE, ...stations]) lanes.mark(lane, Mark[severity]);
}

/** Puts a record's marks on the timeline's lanes. */
export function markLanes(record: BusRecord, lanes: LaneMarker): void {
  const { item, station } = record;
  const flags = (record.retry > 0 ? Mark.retry : 0) | (item.damage !== null && !item.fragment ? Mark.damage : 0);
  lanes.mark(BUS_LANE, flags | Mark.present);
  if (record.raised.length > 0) markFindings(record, lanes);
  if (record.sentByMaster) lanes.mark(record.src, Mark.present | (station === ABSENT ? flags : 0));
  if (station === ABSENT || (record.isGapPoll && record.isRequest && flags === 0)) return;
  lanes.mark(station, flags | stateMark(record.shownState));
}

/** Where a record lies along the capture: its time in seconds, or its number when there are no times. */
export function placeOf(record: BusRecord): number {
  const { t } = record;
  return Number.isNaN(t) ? record.item.n : t;
}

/** A part of the capture, from one place to another. */
export interface Span {
  readonly from: number;
  readonly to: number;
}
