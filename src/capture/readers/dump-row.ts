const OFFSET = /^\s*(?:0x)?([0-9a-f]{4,16})h?(?:\s?:|(?=\s|$))/i;
const GROUP = /([ \t\u00a0]*|-)([0-9a-f]+)(?![^\s-])/iy;
/** hexdump -C and od put the characters between marks. */
const FRAMED = /^(?:\|(.*)\||>(.*)<)$/;
/** One word where the next group should be, with further groups or the end of the row after it. */
const TYPO = /^ \w{1,5}(?:\s+[0-9a-f]{2,4}\b|\s\s|$)/i;

/** One row of a dump: an offset, groups of hex digits, and perhaps the same bytes as characters. */
export interface DumpRow {
  /** As written, since its radix depends on the program. */
  readonly offset: string;
  readonly bytes: readonly number[];
  readonly groupBytes: number;
  /** What follows the bytes: nothing, the same bytes as characters, or something else. */
  readonly after: "nothing" | "characters" | "other";
  /** The bytes end at a typing mistake. */
  readonly mistyped: boolean;
}

/** Spaces are left out of the comparison: programs add some between the characters, and editors trim them. */
export function showsAsCharacters(bytes: readonly number[], text: string): boolean {
  const shown = bytes.filter((byte) => byte !== 0x20);
  const characters = text.replace(/\s/g, "");
  const fits = (column: string): boolean =>
    column.length === shown.length &&
    shown.every((byte, at) => (byte < 0x20 || byte > 0x7e ? /\W/.test(column[at]) : column.charCodeAt(at) === byte));
  const framed = FRAMED.exec(characters);
  return fits(characters) || (framed !== null && fits(framed[1] ?? framed[2]));
}

/**
 * Null when the line does not start with an offset. With `littleEndian` each group is a number whose low byte came
 * first. `maxBytes` is the length of a full row.
 */
export function parseDumpRow(text: string, littleEndian: boolean, maxBytes: number): DumpRow | null {
  const start = OFFSET.exec(text);
  if (start === null) return null;
  const bytes: number[] = [];
  let groupDigits = 0;
  let usualGap = Number.POSITIVE_INFINITY;
  let at = start[0].length;
  while (bytes.length < maxBytes) {
    GROUP.lastIndex = at;
    const match = GROUP.exec(text);
    if (match === null) break;
    const [, gap, digits] = match;
    if (digits.length % 2 === 1 || (groupDigits > 0 && digits.length > groupDigits)) break;
    if (groupDigits > 0) {
      // Characters can look like hex. Single bytes may have a wider gap in the middle of the row.
      const mayBeCharacters = text.length - at - gap.length <= bytes.length + 2;
      if (mayBeCharacters && showsAsCharacters(bytes, text.slice(at))) break;
      if (gap.length > usualGap && !littleEndian && (groupDigits > 2 || bytes.length % 4 !== 0)) break;
      usualGap = Math.min(usualGap, Math.max(1, gap.length));
    }
    groupDigits ||= digits.length;
    for (let index = 0; index < digits.length; index += 2) {
      const from = littleEndian ? digits.length - 2 - index : index;
      bytes.push(Number.parseInt(digits.slice(from, from + 2), 16));
    }
    at = GROUP.lastIndex;
  }
  const rest = text.slice(at).trim();
  const after = rest === "" ? "nothing" : showsAsCharacters(bytes, rest) ? "characters" : "other";
  const mistyped = after === "other" && bytes.length < maxBytes && TYPO.test(text.slice(at));
  return { offset: start[1], bytes, groupBytes: groupDigits / 2, after, mistyped };
}
