import { decodeAs, type TextEncoding, textEncoding } from "../base/text-encoding.js";
import { counted, listed } from "../base/wording.js";
import { withoutColourCodes } from "./colour-codes.js";
import type { Input } from "./input.js";

/** Longer lines come in parts, so that one endless line needs no more memory than many short ones. */
const MAX_LINE_LENGTH = 1 << 16;
const LINE_END = /\r{0,2}\n|\r/;

export interface Line {
  readonly text: string;
  readonly number: number;
  /** This is the continuation of a long line. */
  readonly continued: boolean;
  /** The input ends here without a line ending, so it may be cut. */
  readonly unfinished: boolean;
}

/** The start of a text input, for recognising its format. */
export interface TextSample {
  readonly encoding: TextEncoding;
  readonly lines: readonly string[];
}

export function textSample(head: Uint8Array, whole: boolean): TextSample | null {
  const encoding = textEncoding(head, whole);
  if (encoding === null) return null;
  const lines = withoutColourCodes(decodeAs(encoding, head)).replaceAll("\x1a", "").split(LINE_END);
  const last = lines.length - 1;
  if (!whole) lines[last] = lines[last].length > 1000 ? lines[last].slice(0, cutPoint(lines[last])) : "";
  return { encoding, lines };
}

/** Where a long line can be cut without cutting a byte apart, be it written as 68 or as 0x68. */
function cutPoint(text: string): number {
  const colourCode = text.indexOf("\x1b", text.length - 48);
  if (colourCode > 0) return cutPoint(text.slice(0, colourCode));
  let start = text.length;
  while (start > 0 && /\w/.test(text[start - 1])) start--;
  const digits = text.length - start;
  return digits < 64 ? start : text.length - 32 - (digits % 4);
}

/** The lines of an input, in batches. */
export async function* textLines(input: Input, encoding: TextEncoding): AsyncGenerator<Line[]> {
  const decoder = new TextDecoder(encoding);
  let rest = "";
  let number = 1;
  let continued = false;
  const line = (text: string, ends: boolean, unfinished: boolean = false): Line => {
    const made = { text, number, continued, unfinished };
    continued = !ends;
    if (ends) number++;
    return made;
  };
  for await (const bytes of input) {
    const text = withoutColourCodes(rest + decoder.decode(bytes, { stream: true }));
    // A carriage return at the end may be the first half of a line ending.
    const held = text.endsWith("\r") ? "\r" : "";
    const parts = text.slice(0, text.length - held.length).split(text.includes("\r") ? LINE_END : "\n");
    rest = parts.pop() ?? "";
    const lines = parts.map((part) => line(part, true));
    if (rest.length > MAX_LINE_LENGTH) {
      const cut = cutPoint(rest);
      lines.push(line(rest.slice(0, cut), false));
      rest = rest.slice(cut);
    }
    rest += held;
    yield lines;
  }
  rest = rest.replaceAll("\x1a", "");
  if (rest !== "") yield [line(rest.replace(/\r$/, ""), true, !rest.endsWith("\r"))];
}

/** The note for an incomplete last line. */
export function cutShortNote(line: Line): string {
  return `the file is cut short in line ${line.number}; what is incomplete there is left out`;
}

/** The note for a last value that could be complete, or could be the start of a longer one. */
export function mayBeCutNote(line: Line): string {
  return `line ${line.number} has no end, so its last value may be cut short`;
}

/** Counts the lines that a reader skips, for one note at the end. */
export class SkippedLines {
  count = 0;
  private readonly first: number[] = [];

  constructor(private readonly why: string) {}

  add(line: Line): void {
    if (this.first.at(-1) === line.number) return;
    if (this.count++ < 5) this.first.push(line.number);
  }

  report(notes: string[]): void {
    if (this.count === 0) return;
    const which = this.count > this.first.length ? `${this.first.join(", ")}, ...` : listed(this.first);
    notes.push(`skipped ${counted(this.count, "line")} ${this.why} (${this.count === 1 ? "line" : "lines"} ${which})`);
  }
}
