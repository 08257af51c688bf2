import { findStamp, type Stamp } from "../time-stamps.js";
import type { Notation } from "./hex-notation.js";

/** A word of letters and digits. The characters between words are examined later. */
const WORD = /[0-9A-Za-z_]+/g;
/** The characters that are allowed between two bytes. */
const BETWEEN_BYTES = /^[\s,;:\-\\$%"'|{}[\]\u200b\u2010-\u2015]*$|^>\s?<$/;
const COMMENT = /(?:^|\s)(?:#|--\s)|\/\*|(?<!:)\/\//;
const DIRECTION = /(?:\b(?:[tr]xd?\d?|send|sent|recv|received?|read|write|in|out)\W*|[<>]\W*)$/i;
/** Four bytes in a row, or a long word that starts like a telegram. */
const HEX_LIKE =
  /(?<![\w:.-])(?:(?:0x|\\x)?[0-9a-f]{2}h?(?:,? +|,|(?=\\x))){3}(?:0x|\\x)?[0-9a-f]{2}h?\b|\b(?:10|68|a2)[0-9a-f]{9}/i;
/** The length of the shortest telegram with a checksum. Ordinary text does not have this many hex words in a row. */
export const MIN_TELEGRAM_BYTES = 6;
/** Of a longer label, only the end is kept and compared. */
const MAX_LABEL_LENGTH = 100;

/** One parsed line of hex text. */
export interface HexLine {
  readonly stamp: Stamp | null;
  /** The text before the bytes, without the stamp, and with each number replaced by 0. Empty if it has no words. */
  readonly label: string;
  /** The longest run of bytes, each word as its hex digits. */
  readonly words: readonly string[];
  /** The first word of the run as it is written. `separator` is the text between it and the second word. */
  readonly firstWord: string;
  readonly separator: string;
  /** Words follow the run, and no comment mark comes before them. */
  readonly trailing: boolean;
  /** The line has a second run of bytes, so there is a typing mistake between the two runs. */
  readonly broken: boolean;
  /** A further E5 in the line, or its comment, may be bus data too. */
  readonly dropsBytes: boolean;
}

interface Run {
  readonly from: number;
  to: number;
  readonly words: string[];
  readonly firstWord: string;
  separator: string;
  digits: number;
}

/** Blanks out numbers that are not data: a number in a label, a length in brackets, or an array's size. */
function withoutLabelNumbers(text: string): string {
  const blank = (found: string): string => found.replace(/\d/g, "_");
  const head = text
    .slice(0, MAX_LABEL_LENGTH)
    .replace(
      /[g-wyz][a-fx]{0,9}[-#=. ]?\d+ ?(?:[>\])]|:(?![0-9a-f]{2}(?::|\s*$)))|[[(]\s{0,9}(?:len\W{0,3})?\d+\s?(?:bytes?)?[\])]:?(?=\s*[\w={])/gi,
      blank,
    );
  const whole = head + text.slice(MAX_LABEL_LENGTH);
  // In a decimal log, [229] is the short acknowledgement.
  return whole.endsWith("]") && !whole.endsWith("[229]") ? whole.replace(/(?<=\w\s{1,9})\[\d+\]$/, blank) : whole;
}

/** The first word is a label if the separator after it differs from the one between the bytes, as in `7: 68 05`. */
function startsWithLabel(run: Run, gap: string, text: string, nextTo: number): boolean {
  if (run.words.length !== 1 || !/[:;{|\]\t]|\s-\s/.test(gap) || gap.includes(",")) return false;
  const lastWord = !/\w/.test(text.slice(nextTo, nextTo + gap.length + 2));
  return lastWord ? gap.length > 1 && !gap.includes("[") : !text.includes(gap, nextTo);
}

function runsOf(text: string, notation: Notation, continued: boolean): Run[] {
  const runs: Run[] = [];
  let run: Run | null = null;
  WORD.lastIndex = 0;
  for (let match = WORD.exec(text); match !== null; match = WORD.exec(text)) {
    const { 0: word, index } = match;
    const digits = notation.digitsOf(word);
    if (digits === null) {
      run = null;
      continue;
    }
    const to = index + word.length;
    const gap: string = run === null ? "" : text.slice(run.to, index);
    const joined: boolean =
      run !== null &&
      (gap === " " || gap === ", " || (BETWEEN_BYTES.test(gap) && (continued || !startsWithLabel(run, gap, text, to))));
    if (run === null || !joined) {
      run = { from: index, to, words: [], firstWord: word, separator: "", digits: 0 };
      runs.push(run);
    }
    if (run.words.push(digits) === 2) run.separator = gap;
    run.digits += Math.max(2, digits.length);
    run.to = to;
  }
  return runs;
}

/**
 * The run with the highest weight is the line's data. That is usually the longest run. But a short number with words
 * after it is a count or a time.
 */
function weightOf({ words, digits, to }: Run, text: string): number {
  if (digits >= 2 * MIN_TELEGRAM_BYTES) return digits;
  if (words.length === 1 && words[0].toLowerCase() === "e5") return digits + 1;
  return words.every((word) => /^\d+$/.test(word)) && /[0-9a-z]/i.test(text.slice(to)) ? 0 : digits;
}

function withoutBlockComments(text: string): string {
  return text.includes("*") ? text.replace(/\/\*.{0,200}?\*\/|\(\*.{0,200}?\*\)/g, " ") : text;
}

/** Whether a comment starts in a text and lasts to its end. */
export function endsInComment(text: string): boolean {
  return COMMENT.test(withoutBlockComments(text));
}

/** Null when the line holds no bytes at all. The continuation of a long line has neither stamp nor label. */
export function parseHexLine(written: string, notation: Notation, continued: boolean): HexLine | null {
  const line = notation.normalised(written);
  const stamp = continued ? null : findStamp(line);
  let text = withoutBlockComments(stamp === null ? line : `${line.slice(0, stamp.from)} = ${line.slice(stamp.to)}`);
  const comment = text.search(COMMENT);
  const hasHexComment = comment >= 0 && looksLikeHex(text.slice(comment));
  if (comment >= 0) text = text.slice(0, comment);
  if (!continued) text = withoutLabelNumbers(text.trimEnd());
  const runs = runsOf(text, notation, continued);
  if (runs.length === 0) return null;
  const longest = runs.reduce((best, run) => (weightOf(run, text) >= weightOf(best, text) ? run : best));
  const before = text.slice(0, longest.from);
  return {
    stamp,
    label: /[0-9a-z]/i.test(before)
      ? before
          .replace(/[\d_]+/g, "0")
          .replace(/\s+/g, " ")
          .trim()
          .slice(-MAX_LABEL_LENGTH)
      : "",
    words: longest.words,
    firstWord: longest.firstWord,
    separator: longest.separator,
    trailing: /[0-9a-z]/i.test(text.slice(longest.to)),
    broken: runs.some(
      (run) =>
        run !== longest &&
        (run.words.length >= 2
          ? run.words.every((word) => word.length === 2)
          : /^(?:10|68|a2).{8,}16$/i.test(run.words[0])),
    ),
    dropsBytes: hasHexComment || runs.some((run) => run !== longest && /^e5$/i.test(run.firstWord)),
  };
}

/** Whether a text has something in it that a reader could take for bus data. */
export function looksLikeHex(text: string): boolean {
  return HEX_LIKE.test(text);
}

/** Whether a label says which way the bytes went. */
export function isDirection(label: string): boolean {
  return DIRECTION.test(label);
}

export function bytesOf({ words }: HexLine): Uint8Array {
  return Buffer.from(words.map((word) => (word.length === 1 ? `0${word}` : word)).join(""), "hex");
}
