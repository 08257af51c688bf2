import { findStamp } from "../time-stamps.js";
import { bytesOf, parseHexLine } from "./hex-line.js";
import { HEX } from "./hex-notation.js";

/** A whole number in brackets at the start of a line. In `[10][05]` it is a byte. */
const BARE_NUMBER = /^(\s*[[(]\s*)(\d{1,16})(?=\s*[\])](?!\[[0-9a-f]{2}\]))/i;
const MIN_STEPS = 2;
/**
 * The usual step from line to line if the numbers are milliseconds. A count of lines has steps of 1. Microseconds give
 * larger steps, unless the bus is faster than a program can log it.
 */
const STEP_MS = { least: 2, most: 50 };

/** How much the number rises after each line that has one. Empty if the numbers cannot be times. */
function stepsOf(lines: readonly string[]): number[] {
  const numbered = lines.filter((text) => BARE_NUMBER.test(text) && findStamp(text) === null);
  const numbers = numbered.map((text) => Number(BARE_NUMBER.exec(text)?.[2]));
  const steps = numbers.slice(1).map((number, index) => number - numbers[index]);
  const isOffset = (step: number, index: number): boolean => {
    const line = parseHexLine(numbered[index], HEX, false);
    return line !== null && bytesOf(line).length === step;
  };
  return steps.length < MIN_STEPS || steps.some((step) => step < 0) || steps.every(isOffset) ? [] : steps;
}

/** Whether the lines start with numbers in brackets that may be times. */
export function hasBareStamps(lines: readonly string[]): boolean {
  return stepsOf(lines).some((step) => step > 1);
}

/** Whether those numbers rise as milliseconds would on a bus. */
export function hasBareMilliseconds(lines: readonly string[]): boolean {
  const steps = stepsOf(lines).sort((a, b) => a - b);
  const median = steps[(steps.length - 1) >> 1];
  return median >= STEP_MS.least && median <= STEP_MS.most;
}

export function withMilliseconds(text: string): string {
  return text.replace(BARE_NUMBER, "$1$2 ms");
}
