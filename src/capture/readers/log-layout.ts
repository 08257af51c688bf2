import { showsColourCodes, withoutShownColourCodes } from "../colour-codes.js";
import type { Line } from "../text-lines.js";
import { hasBareMilliseconds, withMilliseconds } from "./bare-stamps.js";
import { ByteStrings, hasByteStrings, hasEscapedStrings } from "./byte-strings.js";
import { hasTextColumn, withoutTextColumn } from "./text-column.js";

const COLUMN_SAMPLE_LINES = 300;
/** The offset between a label and a row of bytes, as the Linux kernel writes it. */
const OFFSET = /(?<=\S\s{1,9})[0-9a-f]{4,16}: (?=(?:[0-9a-f]{2})+\b)/i;
const FIRST_OFFSET = /\S\s+0{4,16}: (?:[0-9a-f]{2})+ /i;

type LineText = Pick<Line, "text" | "continued">;

/** Gives the text of each line of a log in turn, with its bytes as plain hex and without what repeats them. */
export type LineCleaner = (line: LineText) => string;

/** Learns from a log's first lines what stands around its bytes. Null if the lines can be read as they are. */
export function lineCleanerFor(sample: readonly string[]): LineCleaner | null {
  const colours = showsColourCodes(sample);
  const lines = colours ? sample.map(withoutShownColourCodes) : sample;
  const column = hasTextColumn(lines.slice(0, COLUMN_SAMPLE_LINES));
  const offsets = lines.some((text) => FIRST_OFFSET.test(text.slice(0, 200)));
  const strings = hasByteStrings(lines) ? new ByteStrings(hasEscapedStrings(lines)) : null;
  const milliseconds = hasBareMilliseconds(lines);
  if (!colours && !column && !offsets && !milliseconds && strings === null) return null;
  return ({ text: written, continued }) => {
    let text = colours ? withoutShownColourCodes(written) : written;
    if (column && !continued) text = withoutTextColumn(text);
    if (offsets && !continued) text = text.replace(OFFSET, "");
    if (milliseconds && !continued) text = withMilliseconds(text);
    return strings === null ? text : strings.rewritten({ text, continued });
  };
}

/** The first lines of a log as its cleaner gives them. */
export function cleanedSample(sample: readonly string[]): readonly string[] {
  const cleaned = lineCleanerFor(sample);
  return cleaned === null ? sample : sample.map((text) => cleaned({ text, continued: false }));
}
