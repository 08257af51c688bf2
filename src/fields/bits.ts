import { hexNumber } from "../base/bytes.js";
import { type Field, field, type ValueNames } from "./field.js";
import { all, type Look, line, type Outline } from "./outline.js";
import { type FieldNode, node, valueText } from "./tree.js";

export interface BitsSpec {
  readonly name: string;
  readonly label: string;
  readonly width: number;
  readonly names?: ValueNames;
}

export interface BitsPart {
  readonly bit: number;
  readonly width: number;
  readonly mask: number;
  readonly field: Field;
}

/** A byte or word made of flags and small numbers. Each part is a field of its own, keyed `<key>.<name>`. */
export interface BitTable {
  readonly field: Field;
  readonly bytes: 1 | 2;
  readonly parts: readonly BitsPart[];
}

/** One bit, with what it means when clear and when set. */
export function flag(name: string, whenClear: string, whenSet: string): BitsSpec {
  return { name, label: whenSet, width: 1, names: { 0: whenClear, 1: whenSet } };
}

/** A number of `width` bits. The table lists it under its lowest bit. */
export function bits(name: string, label: string, width: number, names?: ValueNames): BitsSpec {
  return { name, label, width, names };
}

function table(key: string, label: string, bytes: 1 | 2, specs: Record<number, BitsSpec>): BitTable {
  const whole = field(key, label, { hexDigits: bytes * 2 });
  const parts = Object.entries(specs).map(([bit, spec]) => ({
    bit: Number(bit),
    width: spec.width,
    mask: ((1 << spec.width) - 1) << Number(bit),
    field: field(`${key}.${spec.name}`, spec.label, { names: spec.names }),
  }));
  return Object.freeze({ field: whole, bytes, parts });
}

export function word(key: string, label: string, specs: Record<number, BitsSpec>): BitTable {
  return table(key, label, 2, specs);
}

export function octet(key: string, label: string, specs: Record<number, BitsSpec>): BitTable {
  return table(key, label, 1, specs);
}

/** The meanings of the flags that are set. */
export function setFlags(bitTable: BitTable, value: number): string[] {
  return bitTable.parts.filter((part) => part.width === 1 && value & part.mask).map((part) => part.field.label);
}

function partValue({ mask, bit }: BitsPart, whole: number): number {
  return (whole & mask) >> bit;
}

function partLook(part: BitsPart, value: number, offset: number, length: number): Look {
  const single = part.width === 1;
  return {
    offset,
    length,
    mask: part.mask,
    label: single ? `bit ${part.bit}` : `bits ${part.bit}-${part.bit + part.width - 1}`,
    text: single
      ? `${value}  ${part.field.names?.[value] ?? part.field.label}`
      : `${part.field.label}: ${valueText(part.field, value)}`,
  };
}

function wholeText(bitTable: BitTable, value: number, meaning: string): string {
  return `${hexNumber(value, bitTable.bytes * 2)}  ${meaning}`.trimEnd();
}

/** The byte or word with a child for each part; `meaning` follows its hex value. */
export function bitsNode(bitTable: BitTable, whole: number, offset: number, meaning: string = ""): FieldNode {
  const { bytes } = bitTable;
  const children = bitTable.parts.map((part) => {
    const value = partValue(part, whole);
    return node(part.field, value, offset, bytes, partLook(part, value, offset, bytes));
  });
  return node(bitTable.field, whole, offset, bytes, { text: wholeText(bitTable, whole, meaning), children });
}

/** The same as an outline. `leading` comes before the parts. */
export function bitsLine<Subject>(
  bitTable: BitTable,
  wholeIn: (subject: Subject) => number,
  offset: number,
  meaningOf: (subject: Subject) => string,
  leading: Outline<Subject>,
): Outline<Subject> {
  const { bytes } = bitTable;
  const parts = bitTable.parts.map((part) =>
    line<Subject>(
      part.field,
      (subject) => partValue(part, wholeIn(subject)),
      (_, value) => partLook(part, value, offset, bytes),
    ),
  );
  return line(
    bitTable.field,
    wholeIn,
    (subject, whole) => ({ offset, length: bytes, text: wholeText(bitTable, whole, meaningOf(subject)) }),
    all(leading, ...parts),
  );
}

/** Like `bitsNode`, with the set flags as the meaning. */
export function flagsNode(bitTable: BitTable, value: number, offset: number): FieldNode {
  return bitsNode(bitTable, value, offset, setFlags(bitTable, value).join(", "));
}
