import { shortHex } from "../base/bytes.js";
import { fixed } from "../base/digits.js";
import type { BusRecord } from "../bus/record.js";
import { damagedNode, damageText, TIMES } from "../fdl/describe.js";
import type { FieldValue } from "../fields/field.js";
import { ANY_KEY, all, arranged, built, type Reader, when } from "../fields/outline.js";
import type { FieldNode } from "../fields/tree.js";
import { byKey, heading } from "../fields/tree.js";
import { CARRIERS } from "./carriers.js";
import { changedSignalsText, signalNodes } from "./signal-values.js";

/** All fields of an item, layer by layer. They can be read at any time after the record was made. */
const FIELDS = all<BusRecord>(
  when(
    ({ item }) => item.damage === null,
    all(
      when(({ carrier }) => carrier === "profibus", CARRIERS.profibus.layers, CARRIERS.profinet.layers),
      when(({ setup }) => setup?.hints.signals !== undefined, built(/^signal\./, signalNodes)),
    ),
    built(ANY_KEY, ({ item }) => [damagedNode(item)]),
  ),
  arranged<BusRecord>(TIMES, (nodes, { t }) =>
    nodes.length > 0 ? [heading("Time", `${fixed(t, 6)} s`, 0, 0, nodes)] : [],
  ),
);

export function fieldTree(record: BusRecord): FieldNode[] {
  return FIELDS.nodes(record);
}

/** Reads the values of one key, or of all keys for null, without building the tree. */
export function fieldReader(key: string | null): Reader<BusRecord> {
  return FIELDS.reader(key) ?? (() => {});
}

const readAll = fieldReader(null);

export function fieldsOf(record: BusRecord): Record<string, FieldValue> {
  return byKey((visit) => readAll(record, visit));
}

/** One line that says what an item means. */
export function summarize(record: BusRecord): string {
  const { item } = record;
  if (item.damage !== null) return `${damageText(item)}: ${shortHex(item.buffer, item.offset, item.length)}`;
  const text = CARRIERS[record.carrier].summary(record);
  const changes = record.setup?.hints.signals === undefined ? "" : changedSignalsText(record);
  return changes === "" ? text : `${text}; ${changes}`;
}
