import type { Capture } from "../capture.js";
import type { Input } from "../input.js";
import type { TextSample } from "../text-lines.js";

/** The start of an input. `text` is null for binary data. */
export interface Head {
  readonly bytes: Uint8Array;
  readonly text: TextSample | null;
}

export interface ReadOptions {
  /** The bus's rate, for a source that does not show it. */
  readonly baud?: number | null;
  /** The logic analyzer's channel that carries the bus, by its number or name. */
  readonly channel?: string;
  /** Samples per second. If it is given, the input is raw samples of one byte each, unless its format needs this. */
  readonly sampleHz?: number;
  /** The id of the format. If it is left out, the format is recognised from the content. */
  readonly format?: string;
  /** The input is a tap, so nothing may be held back for long. */
  readonly live?: boolean;
}

/** One kind of file. */
export interface InputFormat {
  readonly id: string;
  /** The file counts samples but does not say how fast they were taken. So `sampleHz` applies to it. */
  readonly needsSampleRate?: boolean;
  recognises(head: Head): boolean;
  read(input: Input, head: Head, options: ReadOptions): Capture | Promise<Capture>;
}
