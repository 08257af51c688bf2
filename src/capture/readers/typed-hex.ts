import { DptapError } from "../../base/errors.js";
import { textSample } from "../text-lines.js";
import { hexDump } from "./hex-dump.js";
import { bytesOf, type HexLine, isDirection, parseHexLine } from "./hex-line.js";
import { HEX } from "./hex-notation.js";
import { decimalText } from "./hex-text.js";
import { cleanedSample } from "./log-layout.js";
import { sourceCode } from "./source-code.js";

const EXAMPLE = 'write two hex digits for each byte, as in --hex "10 05 02 49 50 16"';
/** The end of a label, or of the code before an array or a string. */
const LABEL_END = /[:=>\])([{"']$/;
/** Line breaks mean nothing in such a text. */
const ONLY_BYTES = /^\s*(?:[0-9a-f]{2}(?:\s+|$))+$/i;

/** What to read in place of a file. Without `format`, it is recognised as a file's is. */
export interface TypedInput {
  readonly bytes: Uint8Array;
  readonly format?: string;
}

/** The word that is most likely the mistake: one with a digit, and else the last one. */
function wrongWord(text: string): string | undefined {
  const words = (HEX.normalised(text).match(/[^\s,;:|\\"'()[\]{}-]+/g) ?? []).filter(
    (word) => HEX.digitsOf(word) === null && !isDirection(word),
  );
  return words.findLast((word) => /\d/.test(word)) ?? words.at(-1);
}

function refusal(word: string | undefined): DptapError {
  if (word === undefined) return new DptapError(`--hex has no run of bytes; ${EXAMPLE}`);
  const shown = word.length > 60 ? `${word.slice(0, 57)}...` : word;
  const problem = /^(?:0x)?[0-9a-f]+$/i.test(word) ? "has an odd number of digits" : "is not hex";
  return new DptapError(`--hex: "${shown}" ${problem}; ${EXAMPLE}`);
}

/** Some programs leave out every leading zero. Beside a byte such as 05, a single digit means that one is missing. */
function lostDigit({ words }: HexLine, text: string): string | undefined {
  const isPadded = words.some((word) => /^0./.test(word)) && !/0x|#|[&$]/i.test(text);
  return isPadded ? words.find((word) => word.length === 1) : undefined;
}

/** One line has no neighbours that could show what is a remark. So all of it has to be bytes, but for a label. */
function bytesOfLine(written: string): Uint8Array {
  const [text] = cleanedSample([written]);
  const line = parseHexLine(text, HEX, false);
  if (line === null || line.broken || line.trailing || line.dropsBytes) throw refusal(wrongWord(text));
  if (line.label !== "" && !isDirection(line.label) && !LABEL_END.test(line.label)) throw refusal(wrongWord(text));
  const digit = lostDigit(line, text);
  if (digit !== undefined) throw refusal(digit);
  return bytesOf(line);
}

/** Reads the bytes that a user has typed or pasted, in any notation that a file may have. */
export function typedInput(typed: string): TypedInput {
  const bytes = Buffer.from(`${ONLY_BYTES.test(typed) ? typed.replace(/\s+/g, " ") : typed}\n`);
  const head = { bytes, text: textSample(bytes, true) };
  const lines = (head.text?.lines ?? []).filter((line) => line.trim() !== "");
  if (lines.length === 0) throw refusal(undefined);
  if (lines.length === 1) {
    const isRecognised = [hexDump, sourceCode, decimalText].some((format) => format.recognises(head));
    return isRecognised ? { bytes } : { bytes: bytesOfLine(lines[0]), format: "raw" };
  }
  return { bytes };
}
