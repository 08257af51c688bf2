import type { FieldValue } from "../field.js";
import type { KeyInfo, KeyType } from "./key.js";
import type { Member, Relation, Test } from "./parse.js";
import { errorAt, type Token } from "./tokens.js";
import { bytesFor, maskIn, numberFor, type Scalar, textFor, valuesFor } from "./values.js";

type ScalarTest = (value: Scalar) => boolean;

const ORDERS = {
  "<": (value: number, bound: number): boolean => value < bound,
  "<=": (value: number, bound: number): boolean => value <= bound,
  ">": (value: number, bound: number): boolean => value > bound,
  ">=": (value: number, bound: number): boolean => value >= bound,
};

const TYPE_NAMES: Readonly<Record<KeyType, string>> = {
  number: "a number",
  flag: "one bit",
  boolean: "true or false",
  text: "text",
  bytes: "bytes",
  list: "a list of numbers",
  address: "an address",
};

function requireNumbers(key: KeyInfo, token: Token, use: string): void {
  if (key.type !== "text" && key.type !== "bytes" && key.type !== "boolean") return;
  const instead = key.type === "boolean" ? "== or !=" : "==, !=, contains or in";
  throw errorAt(token, `${key.key} is ${TYPE_NAMES[key.type]}, and ${use} needs a number; use ${instead}`);
}

function containsBytes(hex: string, wanted: string): boolean {
  let at = hex.indexOf(wanted);
  while (at % 2 === 1) at = hex.indexOf(wanted, at + 1);
  return at >= 0;
}

function containsTest(key: KeyInfo, operator: Token, token: Token): ScalarTest {
  if (key.type === "list") return memberTest(key, [{ first: token, last: null }]);
  if (key.type === "bytes") {
    const wanted = bytesFor(key, token);
    return (value) => containsBytes(String(value), wanted);
  }
  if (key.type === "text") {
    const wanted = textFor(key, token, (value, text) => value.includes(text));
    return (value) => String(value).includes(wanted);
  }
  throw errorAt(operator, `${key.key} is ${TYPE_NAMES[key.type]}, and contains needs text, bytes or a list; use ==`);
}

function memberTest(key: KeyInfo, members: readonly Member[]): ScalarTest {
  const singles = new Set<Scalar>();
  const ranges: [number, number][] = [];
  for (const { first, last } of members) {
    if (last === null) {
      for (const value of valuesFor(key, first)) singles.add(value);
      continue;
    }
    const range = { ...first, length: last.at + last.length - first.at };
    requireNumbers(key, range, "a range");
    const [min, max] = [numberFor(key, first), numberFor(key, last)];
    if (min > max) throw errorAt(range, `this range runs backwards; write ${last.text}..${first.text}`);
    ranges.push([min, max]);
  }
  const [only] = singles;
  if (ranges.length === 0) return singles.size === 1 ? (value) => value === only : (value) => singles.has(value);
  return (value) =>
    singles.has(value) || (typeof value === "number" && ranges.some(([min, max]) => value >= min && value <= max));
}

/** The test for a single value. For `!=` it tests equality, and the caller requires that no value is equal. */
function scalarTest(key: KeyInfo, relation: Relation): ScalarTest {
  if (relation.type === "bare") return (value) => value !== 0;
  if (relation.type === "in") return memberTest(key, relation.members);
  const { comparison, operator, value: token } = relation;
  if (comparison === "==" || comparison === "!=") return memberTest(key, [{ first: token, last: null }]);
  if (comparison === "contains") return containsTest(key, operator, token);
  requireNumbers(key, operator, operator.text);
  const [order, bound] = [ORDERS[comparison], numberFor(key, token)];
  return (value) => typeof value === "number" && order(value, bound);
}

function maskedTest(key: KeyInfo, token: Token, relation: Relation): ScalarTest {
  const mask = maskIn(token);
  requireNumbers(key, token, "a bit mask");
  const passes = scalarTest({ key: key.key, label: key.label, type: "number" }, relation);
  return (value) => typeof value === "number" && passes((value & mask) >>> 0);
}

/** Checks that a test suits its key's type. Returns a function that tests the key's values in one item. */
export function compileTest(key: KeyInfo, { mask, relation }: Test): (values: readonly FieldValue[]) => boolean {
  const asksExistence = relation.type === "bare" && mask === null && key.type !== "boolean" && key.type !== "flag";
  if (asksExistence) return (values) => values.length > 0;
  const passes = mask === null ? scalarTest(key, relation) : maskedTest(key, mask, relation);
  const holds = (value: FieldValue): boolean => {
    if (typeof value === "object") return value.some(passes);
    return passes(typeof value === "string" ? value.toLowerCase() : Number(value));
  };
  const anyHolds = (values: readonly FieldValue[]): boolean => {
    for (let index = 0; index < values.length; index++) if (holds(values[index])) return true;
    return false;
  };
  if (relation.type === "compare" && relation.comparison === "!=")
    return (values) => values.length > 0 && !anyHolds(values);
  return anyHolds;
}
