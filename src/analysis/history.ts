import type { BusModel } from "../bus/model.js";
import type { BusRecord } from "../bus/record.js";
import type { Station } from "../bus/station.js";
import { CHARACTER_BITS } from "../capture/rates.js";
import { actualWord } from "../drives/actual-word.js";
import { driveId } from "../drives/axis.js";
import { partBytes, swapped, wordAt } from "../drives/payload.js";
import { NOWHERE } from "../drives/profile.js";
import type { Span } from "./marks.js";
import { placeOf } from "./marks.js";

const BUCKETS = 2048;
/** After a poll, a station's state and values continue for this many of its usual poll intervals. */
const BRIDGED_POLLS = 3;

/** How the values of neighbouring buckets become one. */
type Join = "sum" | "max" | "mean";

const JOINS = {
  /** The seconds for which characters were on the line. */
  busy: "sum",
  telegrams: "sum",
  damaged: "sum",
  retries: "sum",
  /** In ms. */
  pollInterval: "max",
  setpoint: "mean",
  actual: "mean",
} as const satisfies Record<string, Join>;

export type Quantity = keyof typeof JOINS;

/** Sums need 64 bits: with 32, a bucket of a week-long capture stops counting at 16.7 million. */
type Column = Float64Array | Float32Array;

/** NaN stands for no value. */
function joined(values: Column, join: Join): number {
  let [total, max, count] = [0, Number.NEGATIVE_INFINITY, 0];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    total += value;
    max = Math.max(max, value);
    count++;
  }
  return join === "sum" ? total : count === 0 ? Number.NaN : join === "max" ? max : total / count;
}

const blank = (): Float32Array => new Float32Array(BUCKETS).fill(Number.NaN);

/** The values that the charts show. The number of buckets is fixed, so they get wider as the capture gets longer. */
export class History {
  private readonly bus = {
    busy: new Float64Array(BUCKETS),
    telegrams: new Float64Array(BUCKETS),
    damaged: new Float64Array(BUCKETS),
    retries: new Float64Array(BUCKETS),
  };
  /** By the id of a station or of a drive. */
  private readonly stations: (Record<"pollInterval" | "setpoint" | "actual", Float32Array> | undefined)[] = [];

  /** The first bucket starts at the place `origin`. `width` is the initial width of a bucket. */
  constructor(
    private readonly origin: number = 0,
    private width: number = 1e-4,
  ) {}

  /** A history whose buckets cover exactly this span. */
  static over(from: number, to: number): History {
    return new History(from, (to - from) / (BUCKETS - 1));
  }

  add(record: BusRecord, placeInCapture: number = placeOf(record)): void {
    const place = placeInCapture - this.origin;
    if (!(place >= 0 && place < Number.POSITIVE_INFINITY)) return;
    while (place >= BUCKETS * this.width) this.widen();
    const bucket = Math.floor(place / this.width);
    const { item } = record;
    const { bus } = this;
    bus.busy[bucket] += (item.length * CHARACTER_BITS * record.bitNs) / 1e9;
    if (item.damage === null) bus.telegrams[bucket]++;
    else if (!item.fragment) bus.damaged[bucket]++;
    if (record.retry > 0) bus.retries[bucket]++;
    else if (record.cyclic) this.addCyclic(record, bucket);
  }

  /** A quantity in `steps` equal steps between two places. A sum is given per unit of place. */
  series(quantity: Quantity, station: number | null, from: number, to: number, steps: number): number[] {
    const columns: Partial<Record<Quantity, Column>> | undefined = station === null ? this.bus : this.stations[station];
    const column = columns?.[quantity];
    const bucketAt = (step: number): number =>
      Math.max(0, Math.floor((from + ((to - from) * step) / steps - this.origin) / this.width));
    return Array.from({ length: steps }, (_, step) => {
      const first = bucketAt(step);
      const end = Math.max(first + 1, bucketAt(step + 1));
      const value = column ? joined(column.subarray(first, end), JOINS[quantity]) : Number.NaN;
      return JOINS[quantity] === "sum" ? value / ((end - first) * this.width) : value;
    });
  }

  private addCyclic(
    { item, station, setup, previous, side, payloadAt, payloadLength }: BusRecord,
    bucket: number,
  ): void {
    this.stations[station] ??= { pollInterval: blank(), setpoint: blank(), actual: blank() };
    const columns = this.stations[station];
    const isOutputs = side === "outputs";
    const intervalMs = isOutputs && previous !== null ? (item.startNs - previous.startNs) / 1e6 : Number.NaN;
    if (intervalMs >= 0 && !(intervalMs <= columns.pollInterval[bucket])) columns.pollInterval[bucket] = intervalMs;
    if (setup === null) return;
    for (let index = 0; index < setup.drives.length; index++) {
      const drive = setup.drives[index];
      const id = driveId(station, drive.axis);
      this.stations[id] ??= { pollInterval: blank(), setpoint: blank(), actual: blank() };
      const column = isOutputs ? this.stations[id].setpoint : this.stations[id].actual;
      const at = isOutputs ? drive.setpointAt : drive.actualAt;
      // A bucket shows its first value.
      if (at === NOWHERE || !Number.isNaN(column[bucket])) continue;
      const length = partBytes(drive.place, side, payloadLength);
      if (length < drive.layout[side].bytes) continue;
      const from = payloadAt + (drive.place?.at[side] ?? 0);
      const buffer = drive.swapBytes ? swapped(item.buffer, from, length) : item.buffer;
      const start = drive.swapBytes ? 0 : from;
      const raw = isOutputs ? wordAt(buffer, start, at) : actualWord(buffer, start, drive);
      column[bucket] = isOutputs ? drive.layout.words.setpoint(raw, drive) : drive.layout.words.actual(raw, drive);
    }
  }

  private widen(): void {
    for (const columns of [this.bus, ...this.stations]) {
      for (const [quantity, column] of Object.entries(columns ?? {}) as [Quantity, Column][]) {
        const join = JOINS[quantity];
        for (let bucket = 0; bucket < BUCKETS / 2; bucket++) {
          const [a, b] = [column[2 * bucket], column[2 * bucket + 1]];
          column[bucket] = Number.isNaN(a)
            ? b
            : Number.isNaN(b)
              ? a
              : join === "sum"
                ? a + b
                : join === "max"
                  ? Math.max(a, b)
                  : (a + b) / 2;
        }
        column.fill(join === "sum" ? 0 : Number.NaN, BUCKETS / 2);
      }
    }
    this.width *= 2;
  }
}

/** Fills up to `max` empty steps after each value with that value. The rest of a longer pause stays empty. */
export function bridged(values: readonly number[], max: number): number[] {
  let [last, since] = [Number.NaN, 0];
  return values.map((value) => {
    if (Number.isNaN(value)) return ++since <= max ? last : value;
    [last, since] = [value, 0];
    return value;
  });
}

/** How many of a span's `steps` in a row can be empty only because it was not the station's turn. */
export function bridgedSteps(station: Station, { traffic }: BusModel, { from, to }: Span, steps: number): number {
  const usual =
    traffic.timing === "none"
      ? traffic.telegrams / station.counters.exchanges
      : station.pollInterval.percentileNs(0.5) / 1e9;
  return Number.isFinite(usual) ? Math.floor((BRIDGED_POLLS * usual * steps) / (to - from)) : 0;
}

/** A step for a chart's scale: 1, 2 or 5 times a power of ten, and at least `minStep`. */
export function roundStep(minStep: number): number {
  const power = 10 ** Math.floor(Math.log10(minStep));
  return power * ([1, 2, 5].find((factor) => factor * power >= minStep) ?? 10);
}
