import { spacedHex } from "../../base/bytes.js";
import type { Line } from "../text-lines.js";
import { looksLikeTelegrams } from "./telegram-starts.js";

const STRING_START = /(?<!\w)(b?)(['"])/g;
const ESCAPE = /\\(?:x([0-9a-f]{2})|([0-3][0-7]{2}|[0-7]{1,2})|(.))/gi;
const CUT_ESCAPE = /(?<=(?:^|[^\\])(?:\\\\)*)\\(?:x[0-9a-f]?)?$/i;
const LETTER_ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** Where a string ends whose body starts at `from`: at its closing quote, or else at the end of the text. */
export function stringEnd(text: string, from: number, quote: string): number {
  for (let at = from; at < text.length; at++) {
    if (text[at] === quote) return at;
    if (text[at] === "\\") at++;
  }
  return text.length;
}

/** The bytes of a string that holds only hex pairs, as from Python's hexlify. Null for any other string. */
export function hexStringBytes(body: string): Uint8Array | null {
  const words = body.split(/[\s,:-]+/).map((word) => word.replace(/^0x|\\x/gi, ""));
  const isHex = words.every((word) => word.length % 2 === 0 && !/[^0-9a-f]/i.test(word));
  return isHex && words.some((word) => word !== "") ? Buffer.from(words.join(""), "hex") : null;
}

/** Python shows printable bytes as characters, and the others as escapes: b'h\x05\x05h'. */
export function escapedBytes(body: string): Uint8Array {
  const characters = body.replace(ESCAPE, (_, hex: string | undefined, octal: string | undefined, letter: string) => {
    if (hex !== undefined) return String.fromCharCode(Number.parseInt(hex, 16));
    return octal === undefined ? (LETTER_ESCAPES[letter] ?? letter) : String.fromCharCode(Number.parseInt(octal, 8));
  });
  return Buffer.from(characters, "latin1");
}

/** Whether a string without a b before it mixes escaped bytes and characters, as in C and Python 2. */
export function mixesEscapes(body: string): boolean {
  return /\\x[0-9a-f]{2}/i.test(body) && /[^\s,]/.test(body.replace(/\\x[0-9a-f]{0,2}|\\$/gi, ""));
}

/** The bytes of b'...'. With `escaped`, the file is known to hold such strings with the bytes themselves. */
export function byteStringBytes(body: string, escaped: boolean): Uint8Array {
  const hex = body.includes("\\") ? null : hexStringBytes(body);
  return hex !== null && (!escaped || (hex.length > 1 && looksLikeTelegrams(hex))) ? hex : escapedBytes(body);
}

/** Whether b'12' means the bytes 31h 32h in this file, and not the byte 12h. */
export function hasEscapedStrings(lines: readonly string[]): boolean {
  const count = (pattern: RegExp): number => lines.filter((line) => pattern.test(line)).length;
  return count(/\bb['"].{0,300}?\\x[0-9a-f]{2}/i) > count(/\bb['"](?:[0-9a-f]{2}[ :-]?){3}/i);
}

export function hasByteStrings(lines: readonly string[]): boolean {
  return lines.some((line) => /\bb['"]/.test(line) || (line.includes("\\x") && /['"]/.test(line)));
}

/** Rewrites the byte strings in the lines of a log as hex. */
export class ByteStrings {
  /** The start of a string that goes on in the next part of a long line, with its unread end. */
  private open = "";

  constructor(private readonly escaped: boolean) {}

  rewritten({ text: part, continued }: Pick<Line, "text" | "continued">): string {
    const text = continued ? this.open + part : part;
    const goesOn = continued && this.open !== "";
    let result = "";
    let done = 0;
    this.open = "";
    STRING_START.lastIndex = 0;
    for (let match = STRING_START.exec(text); match !== null; match = STRING_START.exec(text)) {
      const [start, prefix, quote] = match;
      const end = stringEnd(text, STRING_START.lastIndex, quote);
      let body = text.slice(STRING_START.lastIndex, end);
      STRING_START.lastIndex = end + 1;
      if (prefix === "" && !mixesEscapes(body) && !(goesOn && match.index === 0)) continue;
      if (end === text.length) {
        const tail = body.slice(-40);
        const cut = (this.escaped || prefix === "" ? CUT_ESCAPE.exec(tail)?.[0] : "") ?? "";
        this.open = start + cut;
        body = body.slice(0, body.length - cut.length);
      }
      const isCutHex =
        !this.escaped && /^[0-9a-f\s:-]*$/i.test(body) && hexStringBytes(body) === null && body.length > 3;
      const bytes = prefix === "" ? escapedBytes(body) : byteStringBytes(body, this.escaped);
      // Hex with a digit missing stays as it is, so that the line is reported.
      result += `${text.slice(done, match.index)} ${isCutHex ? body : spacedHex(bytes).replace(/\w\w/g, "0x$&")} `;
      done = end + 1;
    }
    return result + text.slice(done);
  }
}
