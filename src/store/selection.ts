import type { Filter } from "../analysis/filter.js";
import type { Range } from "../analysis/range.js";
import type { BusRecord } from "../bus/record.js";
import { BitSet } from "./bit-set.js";
import type { CaptureStore, Page } from "./capture-store.js";
import type { Replayer } from "./replayer.js";
import { Walk } from "./walk.js";

/**
 * The records that lie in the range and pass the filter, and that are not routine if `hidesRoutine` is set. Range and
 * filter are tested in the background, from the first record to the last.
 */
export class Selection {
  /** How many records have passed the filter. */
  matches = 0;
  private readonly passed = new WeakMap<Page, BitSet>();
  private readonly walk: Walk;

  constructor(
    private readonly store: CaptureStore,
    replayer: Replayer,
    readonly filter: Filter | null,
    public hidesRoutine: boolean,
    readonly range: Range | null,
  ) {
    this.walk = new Walk(store, replayer, 1, (record, page, index) => this.test(record, page, index));
  }

  /** The last record that the filter has seen. */
  get scannedN(): number {
    return this.walk.passedN;
  }

  /** It has a filter or a range. */
  get isNarrowed(): boolean {
    return this.filter !== null || this.range !== null;
  }

  passes(record: BusRecord): boolean {
    return (this.range?.sideOf(record) ?? "inside") === "inside" && (this.filter?.matches(record) ?? true);
  }

  get complete(): boolean {
    return !this.isNarrowed || this.scannedN >= this.store.count;
  }

  private includes(n: number, page: Page = this.store.pageOf(n)): boolean {
    const index = n - page.firstN;
    return (
      (!this.hidesRoutine || page.nonRoutine.has(index)) &&
      (!this.isNarrowed || (this.passed.get(page)?.has(index) ?? false))
    );
  }

  /** The nearest selected record after `n`, or before it for a `step` of -1. Null if there is none. */
  next(n: number, step: 1 | -1): number | null {
    const isEmpty = (page: Page): boolean =>
      (this.hidesRoutine && page.nonRoutine.size === 0) || (this.isNarrowed && !this.passed.get(page)?.size);
    return this.store.find(n, step, isEmpty, (each, page) => this.includes(each, page));
  }

  cancel(): void {
    this.walk.ended = true;
  }

  /** Runs the filter on the records that it has not seen yet. Does nothing if a scan is already running. */
  async scan(onProgress: () => void): Promise<void> {
    if (this.isNarrowed) await this.walk.resume(onProgress);
  }

  private test(record: BusRecord, page: Page, index: number): void {
    if (!this.passes(record)) return;
    const bits = this.passed.get(page) ?? new BitSet();
    if (bits.size === 0) this.passed.set(page, bits);
    bits.add(index);
    this.matches++;
  }
}
