import type { WallClock } from "./wall-clock.js";

/** What is needed to read an item's times. It never changes, so the records share it. */
export interface Timebase {
  /** The start of the first item; NaN without times. */
  readonly originNs: number;
  readonly clock: WallClock;
  /** One bit time, or 0 while the rate is unknown. */
  readonly bitNs: number;
}

export function timebase(originNs: number, clock: WallClock, bitNs: number): Timebase {
  return Object.freeze({ originNs, clock, bitNs });
}
