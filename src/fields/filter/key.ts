import { nearest } from "../../base/nearest.js";
import type { FieldValue } from "../field.js";

/** A `flag` is one bit, 0 or 1. An `address` is a number or a lower-case MAC address. */
export type KeyType = "number" | "flag" | "boolean" | "text" | "bytes" | "list" | "address";

/** A name that may be written in place of a number or an address. */
export interface Alias {
  readonly name: string;
  readonly value: number | string;
}

export interface KeyInfo {
  readonly key: string;
  readonly label: string;
  readonly type: KeyType;
  readonly unit?: string;
  /** All possible values of a text key, if they are known. */
  readonly known?: readonly string[];
  readonly aliases?: readonly Alias[];
}

/** A key that a filter can test, with the function that reads its values. */
export interface Key<Subject> extends KeyInfo {
  /** Among the operands of `&&` and `||`, those of lower cost are tested first. */
  readonly cost: number;
  /** One value for each time that the key occurs. */
  values(subject: Subject): readonly FieldValue[];
  /** For a key with one value of bytes: a faster way to test `contains` than through its hex text. */
  containsBytes?(subject: Subject, wanted: Uint8Array): boolean;
}

export interface Keys<Info extends KeyInfo = KeyInfo> {
  named(name: string): Info | undefined;
  all(): readonly Info[];
}

function sortedLetters(text: string): string {
  return [...text].sort().join("");
}

/**
 * Suggests a key in place of an unknown one. It prefers a key whose prefix was left out (`fcb`), or whose letters were
 * swapped.
 */
export function keyAdvice(name: string, keys: Keys): string {
  const typed = name.toLowerCase();
  const names = keys.all().map(({ key }) => key);
  const letters = sortedLetters(typed);
  const likely = names.filter((key) => key.endsWith(`.${typed}`) || sortedLetters(key) === letters);
  return `did you mean ${nearest(name, likely.length > 0 ? likely : names)}? "dptap fields" lists the keys`;
}
