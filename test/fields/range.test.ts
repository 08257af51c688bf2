import { expect, test } from "vitest";
import { parsePlace, parseRange } from "../../src/analysis/range.js";
import { NO_CLOCK } from "../../src/bus/wall-clock.js";
import { untimed } from "../support/wire.js";

const at = (n, t) => ({ item: { n, startNs: t * 1e9 }, timebase: { clock: NO_CLOCK, originNs: 0 } });

test.each([
  ["123", 123],
  [" #123 ", 123],
  ["#48,211", 48_211],
])("%s is a telegram number", (text, n) => expect(parsePlace(text)).toEqual({ type: "n", n }));

test.each([
  ["12.5s", 12.5],
  ["12 S", 12],
  ["300ms", 0.3],
  ["250us", 0.00025],
  ["2min", 120],
  ["1h", 3600],
  ["12.0", 12],
  ["12,5", 12.5],
  ["0,5min", 30],
  ["1:02.5", 62.5],
  ["1:00:02,5", 3602.5],
])("%s is a time", (text, seconds) => expect(parsePlace(text)).toEqual({ type: "t", seconds }));

test.each(["", "-5", "-1s", "2m", "#1.5", "#5s", "1:75", "1e3", "1,2,3", "noon"])('"%s" is refused', (text) => {
  expect(() => parsePlace(text)).toThrow("is not a telegram number or a time");
});

test("a range includes its ends, and an end may be open", () => {
  const sides = (range) => [1, 2, 3, 4].map((n) => range.sideOf(at(n, n / 10)));
  expect(sides(parseRange("2", "3"))).toEqual(["before", "inside", "inside", "after"]);
  expect(sides(parseRange("200ms", "#3"))).toEqual(["before", "inside", "inside", "after"]);
  expect(sides(parseRange(undefined, "0.1"))).toEqual(["inside", "after", "after", "after"]);
  expect(sides(parseRange("0.4", undefined))).toEqual(["before", "before", "before", "inside"]);
});

test("a time as decode prints it takes in its telegram", () => {
  const range = parseRange("3.710123", "3.710123");
  const sides = [3.7101224, 3.7101226, 3.7101234, 3.7101236].map((t) => range.sideOf(at(1, t)));
  expect(sides).toEqual(["before", "inside", "inside", "after"]);
});

test("a range that runs backwards is refused as soon as that shows", () => {
  expect(() => parseRange("9", "5")).toThrow("--from (telegram 9) comes after --to (telegram 5)");
  expect(() => parseRange("1min", "59s")).toThrow("swap them");
  expect(() => parseRange("2s", "5").sideOf(at(6, 1))).toThrow("a time needs its unit");
});

test("a time is refused on a capture without times, even before the range", () => {
  expect(() => parseRange("5", "2s").sideOf(untimed("e5").records[0])).toThrow("has no times");
});
