import type { ChunkBuilder } from "../chunk-builder.js";
import { cutShortNote, type Line, mayBeCutNote, SkippedLines } from "../text-lines.js";
import { findStamp, type Stamp } from "../time-stamps.js";
import { bytesOf, endsInComment, looksLikeHex, parseHexLine } from "./hex-line.js";
import { HEX, type Notation } from "./hex-notation.js";
import type { HexStyle } from "./hex-style.js";
import { isShortTelegram } from "./telegram-starts.js";

const SPACE = 0x20;
const MAX_PREFIXES = 1000;
/** A mistake in the middle of the shortest telegram leaves only a few bytes on each side of it. */
const TYPO = /(?<!\S)(?:[0-9a-f]{2} ){2}\S{1,3}(?: [0-9a-f]{2}){2}(?!\S)/i;
const NIBBLES = Int8Array.from({ length: 128 }, (_, code) => {
  const value = Number.parseInt(String.fromCharCode(code), 16);
  return Number.isNaN(value) ? -1 : value;
});

function isDigit(text: string, at: number): boolean {
  return NIBBLES[text.charCodeAt(at)] >= 0;
}

/**
 * Finds the start of the hex pairs that end at `end` and are separated by single spaces. Returns `end` if there are
 * none.
 */
function startOfPairs(text: string, end: number): number {
  let start = end;
  for (let at = end - 2; at >= 0 && isDigit(text, at) && isDigit(text, at + 1); at -= 3) {
    start = at;
    if (at === 0 || text.charCodeAt(at - 1) !== SPACE) break;
  }
  return start;
}

/** Removes the incomplete byte at the end of a file's last line. */
export function withoutCutByte(text: string, oneDigit: boolean): string {
  let start = text.length;
  while (start > 0 && /\w/.test(text[start - 1])) start--;
  const word = text.slice(start);
  if (/^0?x$/i.test(word) || (!oneDigit && /^(?:0?x)?[0-9a-f]$/i.test(word))) return text.slice(0, start);
  return word.length > 2 && word.length % 2 === 1 && /^[0-9a-f]+$/i.test(word) ? text.slice(0, -1) : text;
}

/** Extracts the data from a file line by line, and counts the lines that it skips. */
export class HexScanner {
  /** The stamp of the line that was last accepted. */
  stamp: Stamp | null = null;
  private readonly remarks = new SkippedLines("without bus data");
  private readonly mistyped = new SkippedLines("with other text between the bytes");
  private readonly unread = new SkippedLines("with hex in a comment or a remark");
  private readonly stars = new SkippedLines("with a * for an unknown number of repeated rows; dump it again with -v");
  /**
   * The texts, without stamps, that came before spaced hex in earlier data lines. A line with a known prefix needs no
   * full parsing.
   */
  private readonly prefixes = new Set<string>();
  private inComment = false;
  private previous = "";
  /** The accepted bytes. If this is null, they are still hex pairs in `previous`. */
  private bytes: Uint8Array | null = null;
  private pairsFrom = 0;
  private pairsTo = 0;

  constructor(
    private readonly notation: Notation,
    private readonly style: HexStyle,
    private readonly notes: string[],
  ) {}

  /** Whether a line holds data, which `copyTo` then gives. */
  accept(line: Line): boolean {
    this.inComment = line.continued && (this.inComment || endsInComment(this.previous));
    const cut = line.unfinished ? this.wholePart(line) : line.text;
    this.previous = cut;
    if (this.inComment) return false;
    const prefix = this.notation === HEX && !line.continued ? this.findPairs(cut) : null;
    return (prefix !== null && this.prefixes.has(prefix)) || this.parse(line, cut, prefix);
  }

  copyTo(builder: ChunkBuilder): void {
    const { bytes, previous: text } = this;
    if (bytes !== null) builder.append(bytes);
    else {
      for (let at = this.pairsFrom; at < this.pairsTo; at += 3) {
        builder.byte((NIBBLES[text.charCodeAt(at)] << 4) | NIBBLES[text.charCodeAt(at + 1)]);
      }
    }
  }

  /** Remarks are not counted, because they hold no bytes. */
  get skippedLines(): number {
    return this.mistyped.count + this.unread.count + this.stars.count;
  }

  report(): void {
    for (const skipped of [this.remarks, this.mistyped, this.unread, this.stars]) skipped.report(this.notes);
  }

  /** The part of a last line without a line ending that is safe to read. */
  private wholePart(line: Line): string {
    const { text } = line;
    const shape = (part: string): string => part.replace(/\d/g, "0");
    const stampEnd = line.continued ? 0 : (findStamp(this.previous)?.to ?? 0);
    const inStamp = shape(this.previous.slice(0, stampEnd)).startsWith(shape(text));
    const whole = inStamp ? "" : this.notation === HEX ? withoutCutByte(text, this.style.oneDigit) : text;
    const mayGoOn = this.notation === HEX ? /\b[0-9a-f]$/i : /\b(?:[1-9]|1\d|2[0-5])$/;
    if (whole !== text) this.notes.push(cutShortNote(line));
    else if (mayGoOn.test(text.slice(-4))) this.notes.push(mayBeCutNote(line));
    return whole;
  }

  /** Marks the spaced pairs at the end of a line, and returns the text before them. */
  private findPairs(text: string): string | null {
    const end = text.endsWith(" ") ? text.length - 1 : text.length;
    const start = startOfPairs(text, end);
    if (start === end) return null;
    const stamp = start === 0 ? null : findStamp(text);
    if (stamp !== null && stamp.to > start) return null;
    this.stamp = stamp;
    this.bytes = null;
    this.pairsFrom = start;
    this.pairsTo = end;
    return stamp === null ? text.slice(0, start) : `${text.slice(0, stamp.from)}\n${text.slice(stamp.to, start)}`;
  }

  private parse(line: Line, text: string, prefix: string | null): boolean {
    const found = parseHexLine(text, this.notation, line.continued);
    const whole = found !== null && found.label === "" && !found.broken && !found.trailing;
    const data = line.continued ? (whole ? found : null) : found && this.style.dataOf(found);
    if (data === null) {
      if (found !== null && (line.continued || bytesOf(found).length >= 4 || TYPO.test(text))) this.mistyped.add(line);
      else if (looksLikeHex(text) || (found !== null && isShortTelegram(bytesOf(found)))) this.unread.add(line);
      else if (/[\p{L}\d]/u.test(text)) this.remarks.add(line);
      else if (text.trim() === "*") this.stars.add(line);
      return false;
    }
    if (data.dropsBytes) this.unread.add(line);
    this.stamp = data.stamp;
    this.bytes = bytesOf(data);
    const justPairs = !data.trailing && !data.dropsBytes && this.bytes.length * 3 === this.pairsTo - this.pairsFrom + 1;
    if (prefix !== null && justPairs && prefix.length < 100 && this.prefixes.size < MAX_PREFIXES) {
      if (this.style.trusts(data.label) && !endsInComment(text)) this.prefixes.add(prefix);
    }
    return true;
  }
}
