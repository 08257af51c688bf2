import { fieldsOf, fieldTree } from "../../analysis/field-tree.js";
import { placeOf } from "../../analysis/marks.js";
import { fieldValues } from "../../analysis/record-keys.js";
import { Trend } from "../../analysis/trend.js";
import type { BusRecord } from "../../bus/record.js";
import { signalKey } from "../../bus/signal.js";
import { fieldByKey } from "../../fields/field.js";
import { type FieldNode, numberedKey, walk } from "../../fields/tree.js";
import { ChartData } from "./chart-data.js";

/** These are in the unit that the field `drive.unit` names. */
const DRIVE_SPEEDS = /^drive\.(setpoint|actual)(?=(\.\d+)?$)/;

/** One field of one station, in the telegrams from one sender. */
export interface FieldChart {
  /** As in the JSON output. */
  readonly key: string;
  readonly label: string;
  readonly unit: string | undefined;
  readonly station: number;
  readonly src: number;
  readonly data: ChartData<{ readonly trend: Trend; add(record: BusRecord): void }>;
}

/** Which of the telegram's fields with its key this is, from 0. */
function occurrenceOf(record: BusRecord, node: FieldNode): number {
  const same: FieldNode[] = [];
  walk(fieldTree(record), (each) => {
    if (each.key === node.key && each.value !== null) same.push(each);
  });
  const index = same.findIndex(
    ({ offset, mask, label }) => offset === node.offset && mask === node.mask && label === node.label,
  );
  return Math.max(0, index);
}

function unitOf(record: BusRecord, node: FieldNode, key: string): string | undefined {
  const signal = record.setup?.hints.signals?.find((each) => signalKey(each) === node.key);
  if (signal) return signal.unit;
  const unit = DRIVE_SPEEDS.test(key) ? fieldsOf(record)[key.replace(DRIVE_SPEEDS, "drive.unit")] : undefined;
  return typeof unit === "string" ? unit : fieldByKey(node.key ?? "")?.unit;
}

/** Null if the field is not a number or a bit. */
export function chartOf(record: BusRecord, node: FieldNode): FieldChart | null {
  if (node.key === null || (typeof node.value !== "number" && typeof node.value !== "boolean")) return null;
  const { station, src } = record;
  const index = occurrenceOf(record, node);
  const key = numberedKey(node.key, index + 1);
  const valuesIn = fieldValues(node.key);
  const data: FieldChart["data"] = new ChartData((span) => ({
    trend: Trend.over(span),
    add(each) {
      if (each.station !== station || each.src !== src) return;
      const value = valuesIn(each)[index];
      if (typeof value === "number" || typeof value === "boolean") this.trend.add(placeOf(each), Number(value));
    },
  }));
  return { key, label: node.label, unit: unitOf(record, node, key), station, src, data };
}
