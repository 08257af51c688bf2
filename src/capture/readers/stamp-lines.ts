import { DptapError } from "../../base/errors.js";
import { NS_PER_MS } from "../../base/wording.js";
import type { Line } from "../text-lines.js";
import { findStamp, type Stamp, StampClock } from "../time-stamps.js";
import { bytesOf, MIN_TELEGRAM_BYTES, parseHexLine } from "./hex-line.js";
import { HEX } from "./hex-notation.js";
import type { LogChunks } from "./log-chunks.js";
import { countTelegramStarts } from "./telegram-starts.js";

const SOCAT = /:\d\d\.(\d+)\s+length=\d+\sfrom=\d+\sto=\d+/;
const ENDS_WITH_BYTES = /(?: [0-9a-f]{2}){3} ?$/i;
/** Words that show that the line is about one read or write. */
const ONE_TRANSFER = /\b(?:[tr]xd?|send|sent|recv|received?|read|write|written|len|length|bytes)\b|^\s*[<>]/i;
const SAMPLE_LINES = 300;
/** By default, jpnevulator writes a stamp only after a pause of this length. */
const PAUSE_NS = 100 * NS_PER_MS;
/** A request and its reply are never longer together. */
const MAX_EXCHANGE_BYTES = 510;

/** A line with a stamp, and the bytes in the lines below it. */
interface Block {
  readonly heading: string;
  readonly stamp: Stamp;
  readonly bytes: number[];
}

/** The stamp of a line that has no bytes. A single number in it is a length or a port. */
function stampAlone(text: string): Stamp | null {
  if (SOCAT.test(text)) return findStamp(text);
  const stamp = ENDS_WITH_BYTES.test(text.slice(-10)) ? null : findStamp(text);
  // 1.5 is more likely a rate or the number of a chapter.
  if (stamp === null || (stamp.base === "start" && stamp.resolutionNs > NS_PER_MS)) return null;
  const line = parseHexLine(text, HEX, false);
  if (line === null) return stamp;
  const pairs = line.words.filter((word) => word.length === 2);
  const hasBytes = pairs.length > 1 || /^e5$/i.test(pairs[0]) || bytesOf(line).length >= MIN_TELEGRAM_BYTES;
  return hasBytes ? null : stamp;
}

/** Null if the bytes have stamps in their own lines. */
function blocksOf(lines: readonly string[], bytesIn: (text: string) => ArrayLike<number>): Block[] | null {
  const blocks: Block[] = [];
  let stampedLines = 0;
  for (const text of lines) {
    const stamp = stampAlone(text);
    if (stamp !== null) blocks.push({ heading: text, stamp, bytes: [] });
    else if (findStamp(text) !== null) stampedLines++;
    else blocks.at(-1)?.bytes.push(...Array.from(bytesIn(text.slice(0, 4096))));
  }
  const filled = blocks.filter(({ bytes }) => bytes.length > 0);
  return filled.length > stampedLines ? filled : null;
}

/** A program writes its headings in one form. Remarks with a time of day differ from each other. */
function areHeadings(blocks: readonly Block[]): boolean {
  if (blocks.some(({ heading }) => SOCAT.test(heading))) return true;
  const forms = blocks.map(({ heading, stamp }) =>
    (heading.slice(0, stamp.from) + heading.slice(stamp.to)).replace(/[\P{L}]+/gu, " ").trim(),
  );
  const regular = forms.filter(
    (form) => form === "" || ONE_TRANSFER.test(form) || forms.indexOf(form) !== forms.lastIndexOf(form),
  );
  return blocks.length > 1 && regular.length >= 0.9 * blocks.length;
}

/** Whether a stamp stands before a run of many exchanges, and so does not tell when the last of them took place. */
function hasLongRuns(blocks: readonly Block[]): boolean {
  const clock = new StampClock(blocks[0].stamp);
  const times = blocks.map(({ stamp }) => clock.toNs(stamp));
  return blocks.some(
    ({ heading, bytes }, index) =>
      !ONE_TRANSFER.test(heading) &&
      (bytes.length > MAX_EXCHANGE_BYTES ||
        (times[index + 1] - times[index] > PAUSE_NS && countTelegramStarts(bytes) > 2)),
  );
}

/** Without -x, socat writes a dot for most bytes. */
export function checkSocatShowsHex(name: string, lines: readonly string[]): void {
  const rows = lines.filter((text, index) => text !== "" && index > 0 && SOCAT.test(lines[index - 1]));
  if (rows.filter((text) => /^\W*[0-9a-f]{2}(?:\s|$)/.test(text)).length >= rows.length / 2) return;
  throw new DptapError(`${name} is a log of socat without the bytes in hex; run socat again with -x`);
}

/** The stamps of a log that writes each on a line of its own, before its bytes. */
export class StampLines {
  /** The first stamps. Empty if they cannot be used as times. */
  readonly first: readonly Stamp[];
  /** The stamp for the bytes that follow. */
  stamp: Stamp | null = null;
  /** socat 1.7.4 writes microseconds with nine digits, so that they look like nanoseconds. */
  private readonly padsMicroseconds: boolean;
  private isOneTransfer = true;
  private bytesBefore = 0;

  private constructor(blocks: readonly Block[]) {
    this.padsMicroseconds = blocks.every(({ heading }) => /^000\d{6}$/.test(SOCAT.exec(heading)?.[1] ?? ""));
    this.first = hasLongRuns(blocks) ? [] : blocks.map(({ stamp }) => this.corrected(stamp));
  }

  /** Null if the log that starts with these lines is of another kind. */
  static find(lines: readonly string[], bytesIn: (text: string) => ArrayLike<number>): StampLines | null {
    const start = lines.slice(0, SAMPLE_LINES);
    const blocks = start.some((text) => stampAlone(text) !== null) ? blocksOf(start, bytesIn) : null;
    return blocks !== null && areHeadings(blocks) ? new StampLines(blocks) : null;
  }

  isStampLine(text: string): boolean {
    return stampAlone(text) !== null;
  }

  /** Whether a line holds only a stamp, which is then kept in `stamp`. */
  accept({ text, continued }: Line, chunks: LogChunks): boolean {
    const stamp = continued ? null : stampAlone(text);
    if (stamp === null) return false;
    if (!this.isOneTransfer && chunks.byteCount - this.bytesBefore > MAX_EXCHANGE_BYTES) chunks.endLongRun();
    this.stamp = this.corrected(stamp);
    this.isOneTransfer = ONE_TRANSFER.test(text);
    this.bytesBefore = chunks.byteCount;
    return true;
  }

  report(notes: string[]): void {
    if (this.first.length > 0) return;
    notes.push(
      "the time stamps are not used, since one stamp stands for many telegrams; with jpnevulator, give --timing-delta=1000",
    );
  }

  private corrected(stamp: Stamp): Stamp {
    if (!this.padsMicroseconds || stamp.fractionNs >= NS_PER_MS) return stamp;
    return { ...stamp, fractionNs: 1000 * stamp.fractionNs, resolutionNs: 1000 };
  }
}
