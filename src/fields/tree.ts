import { hexNumber, spacedHex, toHex } from "../base/bytes.js";
import { grouped } from "../base/wording.js";
import { type Field, type FieldValue, field } from "./field.js";

/** One line of the field tree. `offset` counts from the item's first byte; a derived value may have no length. */
export interface FieldNode {
  /** Null for a heading. */
  readonly key: string | null;
  readonly label: string;
  readonly value: FieldValue | null;
  readonly text: string;
  readonly offset: number;
  readonly length: number;
  /** The field's bit mask in its byte or word; 0 if it uses all bits. */
  readonly mask: number;
  readonly children: readonly FieldNode[];
}

export interface NodeOptions {
  readonly label?: string;
  readonly text?: string;
  readonly mask?: number;
  readonly children?: readonly FieldNode[];
}

const NO_CHILDREN: readonly FieldNode[] = [];
export const NOTE = field("note", "Note", { type: "string" });

export function valueText(declared: Field, value: FieldValue): string {
  if (typeof value === "string") return value;
  if (typeof value === "boolean") return value ? "yes" : "no";
  const shown = (number: number): string =>
    declared.hexDigits ? hexNumber(number, declared.hexDigits) : declared.unit ? grouped(number) : String(number);
  if (typeof value !== "number") return value.length === 0 ? "none" : value.map(shown).join(" ");
  const name = declared.names?.[value];
  if (name !== undefined) return `${name} (${shown(value)})`;
  return declared.unit ? `${shown(value)} ${declared.unit}` : shown(value);
}

export function node(
  declared: Field,
  value: FieldValue,
  offset: number,
  length: number,
  options: NodeOptions = {},
): FieldNode {
  return {
    key: declared.key,
    label: options.label ?? declared.label,
    value,
    text: options.text ?? valueText(declared, value),
    offset,
    length,
    mask: options.mask ?? 0,
    children: options.children ?? NO_CHILDREN,
  };
}

export function heading(
  label: string,
  text: string,
  offset: number,
  length: number,
  children: readonly FieldNode[] = NO_CHILDREN,
): FieldNode {
  return { key: null, label, value: null, text, offset, length, mask: 0, children };
}

/** The bytes from `start` to `end` as they are, or nothing when there are none. */
export function rawNodes(declared: Field, bytes: Uint8Array, start: number, end: number): FieldNode[] {
  if (end <= start) return [];
  return [node(declared, toHex(bytes, start, end), start, end - start, { text: spacedHex(bytes, start, end) })];
}

/** Says why bytes are shown raw, or what is assumed about them. */
export function noteNode(text: string, offset: number = 0, length: number = 0): FieldNode {
  return node(NOTE, text, offset, length);
}

export function walk(nodes: readonly FieldNode[], visit: (node: FieldNode, depth: number) => void, depth = 0): void {
  for (const each of nodes) {
    visit(each, depth);
    walk(each.children, visit, depth + 1);
  }
}

export type Visit = (key: string, value: FieldValue) => void;

/** Visits the values of one key, or of all keys for null. */
export function visitValues(nodes: readonly FieldNode[], wanted: string | null, visit: Visit): void {
  for (const { key, value, children } of nodes) {
    if (key !== null && value !== null && (wanted === null || key === wanted)) visit(key, value);
    if (children.length > 0) visitValues(children, wanted, visit);
  }
}

/** If a key repeats in one item, the repeats are numbered from 2: `param.pnu.2`. */
export function numberedKey(key: string, occurrence: number): string {
  return occurrence === 1 ? key : `${key}.${occurrence}`;
}

export function byKey(read: (visit: Visit) => void): Record<string, FieldValue> {
  const fields: Record<string, FieldValue> = {};
  const occurrences = new Map<string, number>();
  read((key, value) => {
    const occurrence = (occurrences.get(key) ?? 0) + 1;
    occurrences.set(key, occurrence);
    fields[numberedKey(key, occurrence)] = value;
  });
  return fields;
}

export function flatten(nodes: readonly FieldNode[]): Record<string, FieldValue> {
  return byKey((visit) => visitValues(nodes, null, visit));
}

/** Adds `by` to all offsets, for example to make them count from the item's start instead of the payload's. */
export function shifted(nodes: readonly FieldNode[], by: number): FieldNode[] {
  return nodes.map(({ key, label, value, text, offset, length, mask, children }) => {
    return { key, label, value, text, offset: offset + by, length, mask, children: shifted(children, by) };
  });
}
