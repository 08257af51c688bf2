import { byteStringBytes, escapedBytes, hexStringBytes, mixesEscapes, stringEnd } from "./byte-strings.js";
import { CAST, HEX_LITERAL } from "./hex-notation.js";

/** A piece of a line of source code. One set of rules covers C, Java, C#, Rust, Go, Python, JS, VB, Pascal and ST. */
export type Token = { readonly from: number; readonly to: number } & (
  | { readonly type: "open" | "close" | "comma" | "end" | "other" }
  /** `value` is NaN for a word such as 6D. `asHex` is its value as two hex digits, and else NaN. */
  | { readonly type: "number"; readonly value: number; readonly asHex: number; readonly isDecimal: boolean }
  /** `buffer[3] = 0x68`. The index is NaN if it is no number. */
  | { readonly type: "element"; readonly name: string; readonly index: number; readonly value: number }
  /** `bytes` is null for a string of words. */
  | { readonly type: "string"; readonly bytes: Uint8Array | null }
  | { readonly type: "comment"; readonly text: string }
);

const NUMBER = `(?:${HEX_LITERAL}|(-?\\d+)(?:_?[ui]8|u)?)(?![\\w#]|\\.\\d)`;
/** Spaces, casts, the marks that continue a line, and Python's triple quotes. */
const IGNORED = new RegExp(`(?:\\s|${CAST}|[_\\\\](?=\\s*$)|"""|''')+`, "iy");
const LITERAL = new RegExp(`${NUMBER}|(?:byte|cbyte|u?int8)\\(\\s*${NUMBER}\\s*\\)`, "iy");
/** In ST, 3(16#00) stands for three elements. */
const REPEATED = new RegExp(`(\\d{1,3})\\(${NUMBER}\\)`, "iy");
const ELEMENT = new RegExp(
  `([#"]?[a-z_][\\w."]{0,80})[[(]([\\w+ ]{1,20})[\\])]\\s*:?=\\s*(?:${CAST}\\s*)?${NUMBER}(?=\\s*(?:$|[;:'#]|//|/\\*|\\(\\*))`,
  "iy",
);
const WORD = /\w+/y;
const STRING_START = /(b?)(['"`])/y;
/** The marks # ; and * start a comment only where they cannot be code. */
const LINE_COMMENT =
  /\/\/|(?<![^\s,])#(?!\s*(?:define|include|if|pragma)|\[)|(?<!\S)(?:--\s|rem\s|'\s)|(?<=^\s*)(?:;|\*\s)/iy;
const BLOCK_COMMENT = /\/\*|\(\*(?![a-z_(]\w*[)\s]*[)=.+-])/iy;
const PUNCTUATION: Readonly<Record<string, "open" | "close" | "comma" | "end">> = {
  "{": "open",
  "[": "open",
  "(": "open",
  "}": "close",
  "]": "close",
  ")": "close",
  ",": "comma",
  ";": "end",
};

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/** Java's bytes have a sign. */
function numberValue(hex: string | undefined, decimal: string | undefined): number {
  const value = hex === undefined ? Number(decimal) : Number.parseInt(hex, 16);
  return value < 0 && value >= -128 ? value + 256 : value;
}

function numberToken(from: number, written: string, hex: string | undefined, decimal: string | undefined): Token {
  const asHex = /^[0-9a-f]{2}$/i.test(written) ? Number.parseInt(written, 16) : Number.NaN;
  const value = numberValue(hex, decimal);
  return { type: "number", from, to: from + written.length, value, asHex, isDecimal: hex === undefined };
}

/** Splits the lines of a file into tokens, and keeps track of comments that span lines. */
export class SourceTokens {
  private commentEnd: string | null = null;

  /** `escaped` is the result of `hasEscapedStrings`. */
  constructor(private readonly escaped: boolean) {}

  *of(text: string): Generator<Token> {
    for (let at = 0; at < text.length; ) {
      if (this.commentEnd === null) at += matchAt(IGNORED, text, at)?.[0].length ?? 0;
      if (at === text.length) return;
      const repeated = this.commentEnd === null ? matchAt(REPEATED, text, at) : null;
      const token = repeated ? numberToken(at, repeated[0], repeated[2], repeated[3]) : this.tokenAt(text, at);
      for (let more = Number(repeated?.[1] ?? 1) - 1; more > 0; more--)
        yield* [token, { type: "comma", from: at, to: at } as const];
      yield token;
      at = token.to;
    }
  }

  private tokenAt(text: string, from: number): Token {
    if (this.commentEnd !== null) return this.blockComment(text, from, from, this.commentEnd);
    if (text[from] === ",") return { type: "comma", from, to: from + 1 };
    const literal = matchAt(LITERAL, text, from);
    if (literal) return numberToken(from, literal[0], literal[1] ?? literal[3], literal[2] ?? literal[4]);
    const element = matchAt(ELEMENT, text, from);
    if (element) {
      const [{ length }, name, index, hex, decimal] = element;
      return { type: "element", from, to: from + length, name, index: Number(index), value: numberValue(hex, decimal) };
    }
    const block = matchAt(BLOCK_COMMENT, text, from);
    if (block) return this.blockComment(text, from, from + 2, block[0] === "/*" ? "*/" : "*)");
    const mark = matchAt(LINE_COMMENT, text, from);
    if (mark) return { type: "comment", from, to: text.length, text: text.slice(from + mark[0].length) };
    const quote = matchAt(STRING_START, text, from);
    if (quote) return this.string(text, from, quote[1] === "b", quote[2]);
    const word = matchAt(WORD, text, from)?.[0];
    if (word === undefined) return { type: PUNCTUATION[text[from]] ?? "other", from, to: from + 1 };
    if (/^[0-9a-f]{2}$/i.test(word)) return numberToken(from, word, undefined, undefined);
    return { type: "other", from, to: from + word.length };
  }

  private blockComment(text: string, from: number, bodyAt: number, mark: string): Token {
    const end = text.indexOf(mark, bodyAt);
    this.commentEnd = end < 0 ? mark : null;
    const to = end < 0 ? text.length : end + mark.length;
    return { type: "comment", from, to, text: text.slice(bodyAt, end < 0 ? to : end) };
  }

  private string(text: string, from: number, isBytes: boolean, quote: string): Token {
    const bodyAt = from + (isBytes ? 2 : 1);
    const end = stringEnd(text, bodyAt, quote);
    const body = text.slice(bodyAt, end);
    if (end === text.length) {
      // An apostrophe in a word is prose. Anywhere else, it starts a comment of VB.
      const isComment = quote === "'" && !isBytes && !/\w/.test(text[from - 1] ?? "");
      return isComment ? { type: "comment", from, to: end, text: body } : { type: "other", from, to: bodyAt };
    }
    if (isBytes) return { type: "string", from, to: end + 1, bytes: byteStringBytes(body, this.escaped) };
    return { type: "string", from, to: end + 1, bytes: mixesEscapes(body) ? escapedBytes(body) : hexStringBytes(body) };
  }
}
