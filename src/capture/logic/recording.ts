import { NS_PER_S } from "../../base/wording.js";
import type { StartTime } from "../capture.js";
import type { Head, ReadOptions } from "../readers/format.js";
import type { SeekableFile } from "./seekable-file.js";
import type { Channel, Waveform } from "./waveform.js";

/** A time in which the logic analyzer recorded nothing. The levels after it do not continue those before it. */
export interface Break {
  readonly endNs: number;
}

/** The time that one step of `play` has reached. */
export const reachedBy = (step: number | Break): number => (typeof step === "number" ? step : step.endNs);

/** The levels of some channels over time, from any file format. */
export interface LogicRecording {
  readonly source: string;
  readonly channels: readonly Channel[];
  /** The time between two samples, if the file gives it. */
  readonly sampleNs: number | null;
  readonly start: StartTime;
  /** The file stores each channel separately, so `play` takes one waveform at a time. */
  readonly storesChannelsApart?: boolean;
  /**
   * Fills the waveforms from the start of the file, in short steps. Yields the time reached after each step, or a
   * break. Can be called again.
   */
  play(waveforms: readonly Waveform[], notes: string[]): AsyncGenerator<number | Break>;
  /** From now on, the running `play` needs to fill only this waveform. */
  keepOnly?(waveform: Waveform): void;
  /** The share of the latest `play` that is done. */
  progress(): number | null;
}

export type OpenRecording = (
  file: SeekableFile,
  head: Head,
  notes: string[],
  options: ReadOptions,
) => LogicRecording | Promise<LogicRecording>;

export const CUT_SHORT = "the file is cut short; it was read up to the cut";
export const UNKNOWN_LEVELS = "the channel's level is unknown in places (x or z); the last known level was held there";

/** Text formats show a channel's number only in a default name such as `Channel 7` or `D7`. */
export function namedChannel(name: string, position: number, slot: number = position): Channel {
  return { number: Number(/^(?:channel|ch|d)[ _]?(\d+)$/i.exec(name)?.[1] ?? position), name, slot };
}

/** The time between two samples at a rate as sigrok writes it: `24 MHz`, `1.5 kHz` or `500000`. */
export function sampleNsAt(rate: string | undefined): number | null {
  const [, number, prefix] = /^\s*(\d+(?:\.\d+)?)\s*([kmg]?)(?:hz)?\s*$/i.exec(rate ?? "") ?? [];
  const hertz = Number(number) * 1000 ** (prefix ? "kmg".indexOf(prefix.toLowerCase()) + 1 : 0);
  return hertz >= 1 && hertz <= 1e12 ? NS_PER_S / hertz : null;
}
