import type { BusRecord } from "../bus/record.js";
import { History } from "./history.js";
import { type LaneMarker, markLanes, merged, placeOf, type Span } from "./marks.js";

/**
 * What the timeline and the charts show of a whole capture, in bounded memory. All buckets cover the same length of
 * time, so a silence stays empty however few records lie around it. When the buckets run out, their width doubles.
 */
export class Overview implements LaneMarker, Span {
  /** The places of the first and the last record. */
  from = Number.NaN;
  to = Number.NaN;
  history = new History();
  private readonly lanes: (Uint8Array | undefined)[] = [];
  private width = 1e-6;
  /** The bucket of the record that is being added. */
  private bucket = 0;

  /** `buckets` is the number for each lane, and must be even. */
  constructor(private readonly buckets: number) {}

  add(record: BusRecord): void {
    const place = placeOf(record);
    if (!Number.isFinite(place)) return;
    if (Number.isNaN(this.from)) {
      this.from = place;
      this.history = new History(place);
    }
    if (!(place <= this.to)) this.to = place;
    while (this.to - this.from >= this.buckets * this.width) this.widen();
    this.bucket = Math.max(0, Math.floor((place - this.from) / this.width));
    markLanes(record, this);
    this.history.add(record, place);
  }

  /** Includes the silence after the last record, up to this place. */
  extendTo(place: number): void {
    if (place > this.to) this.to = place;
  }

  mark(lane: number, mark: number): void {
    this.lanes[lane] ??= new Uint8Array(this.buckets);
    const marks = this.lanes[lane];
    marks[this.bucket] = merged(marks[this.bucket], mark);
  }

  /** One lane's marks over a span, in `count` equal cells. A bucket that is wider than a cell fills several. */
  cells(lane: number, { from, to }: Span, count: number): Uint8Array {
    const cells = new Uint8Array(count);
    const marks = this.lanes[lane];
    if (marks === undefined) return cells;
    const offset = from - this.from;
    const cellOf = (bucket: number): number => Math.floor(((bucket * this.width - offset) * count) / (to - from));
    const lastBucket = Math.min(this.buckets - 1, (to - this.from) / this.width);
    for (let bucket = Math.max(0, Math.floor(offset / this.width)); bucket <= lastBucket; bucket++) {
      if (marks[bucket] === 0) continue;
      const first = Math.max(0, Math.min(count - 1, cellOf(bucket)));
      const end = Math.max(first + 1, Math.min(count, cellOf(bucket + 1)));
      for (let cell = first; cell < end; cell++) cells[cell] = merged(cells[cell], marks[bucket]);
    }
    return cells;
  }

  private widen(): void {
    const half = this.buckets / 2;
    for (const marks of this.lanes) {
      if (marks === undefined) continue;
      for (let bucket = 0; bucket < half; bucket++) marks[bucket] = merged(marks[2 * bucket], marks[2 * bucket + 1]);
      marks.fill(0, half);
    }
    this.width *= 2;
  }
}
