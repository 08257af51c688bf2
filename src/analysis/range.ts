import { secondsIn } from "../base/amounts.js";
import { DptapError } from "../base/errors.js";
import { DAY_MS, isDate, localClockMs } from "../base/time-of-day.js";
import { NS_PER_S, rounded } from "../base/wording.js";
import type { BusRecord } from "../bus/record.js";
import type { Timebase } from "../bus/timebase.js";
import type { WallClock } from "../bus/wall-clock.js";

/** A time of day. `clockMs` counts from 1970 on the local clock if the user gave a date, and else from midnight. */
export interface ClockPlace {
  readonly type: "clock";
  readonly text: string;
  readonly clockMs: number;
  readonly hasDate: boolean;
}

/** A telegram's number, a time since the first item, or a time of day. */
export type Place =
  { readonly type: "n"; readonly n: number } | { readonly type: "t"; readonly seconds: number } | ClockPlace;

export type RangeSide = "before" | "inside" | "after";

/** After a #, a comma separates thousands, as in dptap's output. */
const TELEGRAM = /^(?:#?\d+|#\d{1,3}(?:,\d{3})+)$/;

/** Times are printed to the microsecond. A time that is copied from the output must still match its telegram. */
export const PRINTED_TIME_TOLERANCE_S = 501e-9;

const TIME_OF_DAY =
  /^@ ?(?:(\d{4}-\d\d-\d\d)[t ])?([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(z|[+-]\d\d:\d\d)?$/;
/** A time of day without a date that is this little before the capture's start means that time, and not the next day. */
const JUST_BEFORE_START_MS = 3_600_000;

function parseTimeOfDay(text: string): ClockPlace {
  const [match, date, hours, minutes, seconds = "0", offset] = TIME_OF_DAY.exec(text.toLowerCase()) ?? [];
  const midnightMs = date === undefined ? 0 : Date.parse(date);
  const isRealDate = date === undefined ? offset === undefined : isDate(date);
  if (match === undefined || !isRealDate)
    throw new DptapError(`"${text}" is not a time of day; write it as @03:15, @03:15:20.5 or @2026-12-21T03:15`);
  const ms = 60_000 * (60 * Number(hours) + Number(minutes)) + Math.round(1000 * Number(seconds.replace(",", ".")));
  const clockMs =
    offset === undefined ? midnightMs + ms : localClockMs(Date.parse(`${date}T00:00${offset.toUpperCase()}`) + ms);
  return { type: "clock", text, clockMs, hasDate: date !== undefined };
}

/**
 * `123` and `#123` are telegram numbers; `12.5s`, `300ms`, `2min`, `1h`, `12.5`, `12,5` and `1:02.5` are times since the
 * first item; `@03:15`, `@03:15:20.5` and `@2026-12-21T03:15` are times of day.
 */
export function parsePlace(text: string): Place {
  const typed = text.trim().toLowerCase();
  if (typed.startsWith("@")) return parseTimeOfDay(text.trim());
  if (TELEGRAM.test(typed)) return { type: "n", n: Number(typed.replace(/[#,]/g, "")) };
  const seconds = secondsIn(typed);
  if (seconds !== null) return { type: "t", seconds: rounded(seconds, 9) };
  throw new DptapError(
    `"${text}" is not a telegram number or a time; give a telegram number such as 412, a time such as 12.5s, 300ms or 1:02.5, or a time of day such as @03:15`,
  );
}

export function placeText(place: Place): string {
  if (place.type === "clock") return place.text;
  return place.type === "n" ? `telegram ${place.n}` : `${place.seconds} s`;
}

/** The first day on which the clock shows this time of day at or after `earliestMs`. */
function onNextDay(place: ClockPlace, earliestMs: number): ClockPlace {
  if (place.hasDate) return place;
  const clockMs = place.clockMs + DAY_MS * Math.ceil((earliestMs - place.clockMs) / DAY_MS);
  return { ...place, clockMs, hasDate: true };
}

/** The local clock at a capture's start. Throws if the capture does not know enough of it for this place. */
function startClockMs(place: ClockPlace, clock: WallClock, originNs: number): number {
  const startMs = Math.floor(clock.clockMs(originNs));
  if (Number.isNaN(startMs))
    throw new DptapError(
      `this capture does not know the time of day, so it has no ${place.text}; give a time such as 12.5s or a telegram number`,
    );
  if (place.hasDate && Number.isNaN(clock.unixMs(originNs)))
    throw new DptapError(`this capture has clock times but no date, so it has no ${place.text}; leave the date out`);
  return startMs;
}

/** A time of day as the seconds since a capture's first item, which starts at `originNs`. */
export function secondsAt(place: ClockPlace, clock: WallClock, originNs: number): number {
  const { clockMs } = onNextDay(place, startClockMs(place, clock, originNs) - JUST_BEFORE_START_MS);
  return (clock.nsAt(clockMs) - originNs) / NS_PER_S;
}

export type ClockAndOrigin = Pick<Timebase, "clock" | "originNs">;

/** Negative before the place, 0 at it, and positive after it. A time of day must have its date. */
function distanceFrom(place: Place, n: number, startNs: number, { clock, originNs }: ClockAndOrigin): number {
  if (place.type === "n") return n - place.n;
  if (place.type === "clock") return Math.floor(clock.clockMs(startNs)) - place.clockMs;
  const t = (startNs - originNs) / NS_PER_S;
  if (Number.isNaN(t)) {
    throw new DptapError(`this capture has no times, so it has no ${placeText(place)}; give a telegram number instead`);
  }
  return Math.abs(t - place.seconds) <= PRINTED_TIME_TOLERANCE_S ? 0 : t - place.seconds;
}

function backwards(from: Place, to: Place): DptapError {
  const order = `--from (${placeText(from)}) comes after --to (${placeText(to)})`;
  const isMixed = from.type !== to.type && (from.type === "n" || to.type === "n");
  return new DptapError(`${order}; ${isMixed ? "a time needs its unit, as in 12s" : "swap them"}`);
}

/** The part of a capture from --from to --to, both included. Null means no limit at that end. */
export class Range {
  /** The same range with a date for each time of day, once the capture's start is known. */
  private dated: Range | null = null;

  constructor(
    readonly from: Place | null,
    readonly to: Place | null,
  ) {
    if (from?.type === "n" && to?.type === "n" && from.n > to.n) throw backwards(from, to);
    if (from?.type === "t" && to?.type === "t" && from.seconds > to.seconds) throw backwards(from, to);
    if (from?.type === "clock" && to?.type === "clock" && from.hasDate && to.hasDate && from.clockMs > to.clockMs)
      throw backwards(from, to);
  }

  /**
   * Gives each time of day its date, for a capture that starts at `originNs`. It is the first such time in the capture.
   * If both ends are times of day, they are less than a day apart.
   */
  withDates(clock: WallClock, originNs: number): Range {
    let { from, to } = this;
    if (to?.type === "clock") {
      const startMs = startClockMs(to, clock, originNs);
      to = onNextDay(to, from?.type === "clock" && from.hasDate ? from.clockMs : startMs);
    }
    if (from?.type === "clock") {
      const startMs = startClockMs(from, clock, originNs);
      from = onNextDay(from, to?.type === "clock" ? to.clockMs - DAY_MS + 1 : startMs - JUST_BEFORE_START_MS);
    }
    return new Range(from, to);
  }

  get isWhole(): boolean {
    return this.from === null && this.to === null;
  }

  /**
   * Throws on mistakes that only the capture can show: it has no times, or --from is after --to when they are of
   * different kinds.
   */
  sideAt(n: number, startNs: number, base: ClockAndOrigin): RangeSide {
    const { from, to } = this.datedFor(base);
    const early = from !== null && distanceFrom(from, n, startNs, base) < 0;
    const late = to !== null && distanceFrom(to, n, startNs, base) > 0;
    if (early && late) throw backwards(from, to);
    return late ? "after" : early ? "before" : "inside";
  }

  sideOf({ item: { n, startNs }, timebase }: BusRecord): RangeSide {
    return this.sideAt(n, startNs, timebase);
  }

  /** The stamp at one end of the range. NaN if that end is open, or is a telegram number. */
  stampAt(end: "from" | "to", base: ClockAndOrigin): number {
    const place = this.datedFor(base)[end];
    if (place === null || place.type === "n") return Number.NaN;
    return place.type === "t" ? base.originNs + place.seconds * NS_PER_S : base.clock.nsAt(place.clockMs);
  }

  private datedFor({ clock, originNs }: ClockAndOrigin): Range {
    this.dated ??= this.withDates(clock, originNs);
    return this.dated;
  }
}

export function parseRange(from: string | undefined, to: string | undefined): Range {
  return new Range(from === undefined ? null : parsePlace(from), to === undefined ? null : parsePlace(to));
}
