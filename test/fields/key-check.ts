import { vi } from "vitest";
import { fieldsOf, fieldTree } from "../../src/analysis/field-tree.js";
import { compileFilter } from "../../src/analysis/filter.js";
import { fieldValues } from "../../src/analysis/record-keys.js";
import { decodedItem, jsonLine } from "../../src/export/record-json.js";
import { flatten, walk } from "../../src/fields/tree.js";

/** The keys as a process knows them that has loaded the filter and decoded nothing. */
export async function keysAtStart() {
  vi.resetModules();
  return (await import("../../src/analysis/record-keys.js")).RECORD_KEYS;
}

const JSON_TYPES = {
  number: "number",
  flag: "number",
  boolean: "boolean",
  text: "string",
  bytes: "string",
  list: "object",
};

const readers = new Map();

/** A filter and the JSON output read values without the tree, and must get the same ones. */
function keysReadWrongly(record, tree) {
  const inTree = new Map();
  walk(tree, ({ key, value }) => {
    if (key !== null && value !== null) inTree.set(key, [...(inTree.get(key) ?? []), value]);
  });
  const wrong = [...inTree].filter(([key, values]) => {
    if (!readers.has(key)) readers.set(key, fieldValues(key));
    return JSON.stringify(readers.get(key)(record)) !== JSON.stringify(values);
  });
  const allAgree = JSON.stringify(fieldsOf(record)) === JSON.stringify(flatten(tree));
  return [...wrong.map(([key]) => key), ...(allAgree ? [] : ["some key"])];
}

/** Holds the records' JSON fields against the keys. Gives the keys that it saw, and what is wrong with any of them. */
export function checkKeys(records, keys) {
  const seen = new Set();
  const faults = new Set();
  for (const record of records) {
    const tree = fieldTree(record);
    for (const key of keysReadWrongly(record, tree)) faults.add(`${key} is read otherwise than the tree has it`);
    if (jsonLine(record) !== JSON.stringify(decodedItem(record)))
      faults.add(`the JSON line of ${record.item.n} differs`);
    for (const [key, value] of Object.entries(flatten(tree))) {
      const type = keys.named(key)?.type;
      if (typeof value !== JSON_TYPES[type]) faults.add(`${key} holds a ${typeof value}, and is declared as ${type}`);
      if (seen.has(key)) continue;
      seen.add(key);
      const equal = typeof value === "object" ? key : `${key} == ${JSON.stringify(value)}`;
      if (!compileFilter(equal).matches(record)) faults.add(`${equal} does not match`);
    }
    walk(tree, ({ key, mask }) => {
      const isOneBit = mask !== 0 && (mask & (mask - 1)) === 0;
      const isFlag = () => ["flag", "boolean"].includes(keys.named(key)?.type);
      // A GSD file's parameters share one key, whatever their width.
      if (isOneBit && key !== null && key !== "dp.prm.parameter" && !isFlag())
        faults.add(`${key} is one bit, but no flag`);
    });
  }
  return { seen, faults: [...faults] };
}
