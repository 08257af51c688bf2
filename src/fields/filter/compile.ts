import type { FilterError } from "./error.js";
import { type Key, type Keys, keyAdvice } from "./key.js";
import { type Expression, parse } from "./parse.js";
import { compileTest } from "./relation.js";
import { describeToken, errorAt, quotedIfNeeded, type Token } from "./tokens.js";
import { bytesFor, numberIn } from "./values.js";

type Predicate<Subject> = (subject: Subject) => boolean;

interface Compiled<Subject> {
  readonly matches: Predicate<Subject>;
  /** The highest cost among its keys. */
  readonly cost: number;
}

function unknownKey(token: Token, keys: Keys): FilterError {
  if (numberIn(token) !== null) return errorAt(token, `a test starts with its key, as in station == ${token.text}`);
  for (const { key, known } of keys.all()) {
    const value = known?.find((each) => each.toLowerCase() === token.text.toLowerCase());
    if (value)
      return errorAt(token, `${describeToken(token)} is a value, not a key; write ${key} == ${quotedIfNeeded(value)}`);
  }
  return errorAt(token, `there is no key ${describeToken(token)}; ${keyAdvice(token.text, keys)}`);
}

function compileExpression<Subject>(expression: Expression, keys: Keys<Key<Subject>>): Compiled<Subject> {
  if (expression.type === "test") {
    const key = keys.named(expression.key.text);
    if (!key) throw unknownKey(expression.key, keys);
    const passes = compileTest(key, expression);
    const { relation } = expression;
    const { containsBytes } = key;
    if (containsBytes && relation.type === "compare" && relation.comparison === "contains") {
      const wanted = Buffer.from(bytesFor(key, relation.value), "hex");
      return { cost: key.cost, matches: (subject) => containsBytes(subject, wanted) };
    }
    return { cost: key.cost, matches: (subject) => passes(key.values(subject)) };
  }
  if (expression.type === "not") {
    const { cost, matches } = compileExpression(expression.operand, keys);
    return { cost, matches: (subject) => !matches(subject) };
  }
  const operands = expression.operands
    .map((operand) => compileExpression(operand, keys))
    .sort((a, b) => a.cost - b.cost);
  const decisive = expression.type === "||";
  return {
    cost: operands[operands.length - 1].cost,
    matches(subject) {
      for (const { matches } of operands) if (matches(subject) === decisive) return decisive;
      return !decisive;
    },
  };
}

/** Turns a filter into a function made of closures, or throws a FilterError. No part of the text is run as code. */
export function compile<Subject>(text: string, keys: Keys<Key<Subject>>): Predicate<Subject> {
  return compileExpression(parse(text), keys).matches;
}
