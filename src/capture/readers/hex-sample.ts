import { joinBytes } from "../../base/bytes.js";
import { DptapError } from "../../base/errors.js";
import { bytesOf, type HexLine, parseHexLine } from "./hex-line.js";
import { DECIMAL, HEX, type Notation } from "./hex-notation.js";
import { withoutCutByte } from "./hex-scanner.js";
import { HexStyle } from "./hex-style.js";
import { cleanedSample } from "./log-layout.js";
import { namesServices } from "./printout.js";
import { countTelegramStarts, looksLikeTelegrams } from "./telegram-starts.js";

/** Enough text to decide whether a file is hex or decimal. */
const FIRST_LINES = 200;
const FIRST_CHARACTERS = 4096;

/** The start of a file, parsed in one notation. */
export interface HexSample {
  readonly style: HexStyle;
  readonly data: readonly HexLine[];
}

export function parseSample(texts: readonly string[], notation: Notation, bare: boolean): HexSample {
  const lines = texts.flatMap((text, index) => {
    const mayBeCut = notation === HEX && index === texts.length - 1;
    return parseHexLine(mayBeCut ? withoutCutByte(text, true) : text, notation, false) ?? [];
  });
  const style = new HexStyle(lines, bare);
  const whole = lines.slice(0, 4 * FIRST_LINES).filter((line) => looksLikeTelegrams(bytesOf(line)));
  if (!bare && namesServices(texts.slice(0, 4 * FIRST_LINES), whole.length)) style.keepTo(whole);
  return { style, data: lines.flatMap((line) => style.dataOf(line) ?? []) };
}

function parseFirstLines(texts: readonly string[], notation: Notation): readonly HexLine[] {
  const start = texts.slice(0, FIRST_LINES).map((text) => text.slice(0, FIRST_CHARACTERS));
  return parseSample(start, notation, false).data;
}

function telegramStartsIn(data: readonly HexLine[]): number {
  return countTelegramStarts(joinBytes(data.map(bytesOf)));
}

/** Whether the numbers make telegrams when they are read as decimal, rather than as hex. */
export function looksDecimal(written: readonly string[]): boolean {
  const texts = cleanedSample(written.slice(0, FIRST_LINES));
  const starts = telegramStartsIn(parseFirstLines(texts, DECIMAL));
  return starts > 0 && starts > telegramStartsIn(parseFirstLines(texts, HEX));
}

/** Throws if the text gives no telegram as hex, and could be something other than hex. */
export function checkIsHex(name: string, texts: readonly string[], data: readonly HexLine[]): void {
  if (telegramStartsIn(data) > 0) return;
  const words = data.flatMap((line) => line.words);
  const pairs = joinBytes(data.map(bytesOf));
  if (words.every((word) => word.length === 4) && countTelegramStarts(pairs.map((_, at) => pairs[at ^ 1])) > 0) {
    throw new DptapError(
      `${name} shows little-endian words without offsets, so its last byte may be padding; dump it again with xxd or od -t x1`,
    );
  }
  const marked = data.some((line) => /[a-fhx]/i.test(line.firstWord) || line.words.some((word) => /[a-f]/i.test(word)));
  const padded = words.every((word) => word.length === 2) && words.some((word) => word[0] === "0");
  if (marked || padded || (data.length === 0 && parseFirstLines(texts, DECIMAL).length === 0)) return;
  throw new DptapError(
    `${name} has numbers without a hex letter, and they make no telegram as hex or as decimal; if they are bytes, give --input-format hex or --input-format decimal`,
  );
}
