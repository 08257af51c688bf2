import { toHex } from "../../base/bytes.js";

const BARE_HEX = /^[0-9a-f]+$/i;
const MARKED_HEX = /^(?:0x([0-9a-f]+)|x([0-9a-f]{2})|0([0-9a-f]{2})h|([0-9a-f]+)h)$/i;
const C_BYTES = /^(?:0x[0-9a-f]{2})+$/i;
/** A hex number in a program: 0x68, 0x68u8, &H68, $68, 16#68 or B#16#68. The group holds its digits. */
export const HEX_LITERAL = String.raw`(?:0x|&h|\$|(?:(?:b|byte|usint)#)?16#)([0-9a-f]+)(?:_?[ui]8|uy?)?`;
/** A conversion to a byte, before or after its number. */
export const CAST = String.raw`\(\s*(?:(?:un)?signed\s+)?(?:s?byte|char|u?int8(?:_t)?|u8|uchar)\s*\)|\.toU?Byte\(\)|\bas\s+u8\b`;
const MAY_BE_CODE = /[&(]|16#|[0-9a-f]_?[ui]/i;
const CODE = new RegExp(`${CAST}|(?<!\\w)${HEX_LITERAL}\\b`, "gi");

/** How bytes are written as words. */
export interface Notation {
  /** A word as hex digits, or null if the word is not bytes. */
  digitsOf(word: string): string | null;
  /** Rewrites notations that cannot be split into words, such as a PLC's B#16#68. */
  normalised(text: string): string;
}

function withPlainLiterals(text: string): string {
  if (!MAY_BE_CODE.test(text)) return text;
  return text.replace(CODE, (_, digits: string | undefined) => (digits === undefined ? "" : `0x${digits}`));
}

export const HEX: Notation = {
  digitsOf(word) {
    let digits: string | undefined = word;
    if (!BARE_HEX.test(word)) {
      const marked = MARKED_HEX.exec(word);
      if (marked === null) return C_BYTES.test(word) ? word.replace(/0x/gi, "") : null;
      digits = marked[1] ?? marked[2] ?? marked[3] ?? marked[4];
    }
    return digits.length === 1 || digits.length % 2 === 0 ? digits : null;
  },
  normalised: withPlainLiterals,
};

export const DECIMAL: Notation = {
  digitsOf: (word) => (/^\d{1,3}$/.test(word) && Number(word) <= 0xff ? toHex(Uint8Array.of(Number(word))) : null),
  // Java's bytes have a sign.
  normalised: (text) =>
    withPlainLiterals(text).replace(/(?<=^|[\s,;[{(])-(\d{1,3})\b/g, (word, size: string) =>
      Number(size) >= 1 && Number(size) <= 128 ? String(256 - Number(size)) : word,
    ),
};
