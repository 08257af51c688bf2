import type { Analyzer } from "../analysis/analyzer.js";
import { placeOf } from "../analysis/marks.js";
import { lastIndexWhere } from "../base/search.js";
import { snapshotOf } from "../base/snapshot.js";
import type { BusRecord } from "../bus/record.js";
import type { Marker } from "../capture/capture.js";
import type { CaptureStore, Page } from "./capture-store.js";
import { LruCache } from "./lru-cache.js";
import { yieldIfDue } from "./yield.js";

const MAX_EXTRA_CHECKPOINTS = 32;
/** The pages just before a requested one also get checkpoints, because they are often requested next. */
const CHECKPOINTS_BEHIND = 6;
const MAX_RECENT_RECORDS = 256;

/**
 * Decodes pages again on demand. A request for records that are not in memory returns undefined and starts loading
 * them. `onLoad` is called when they are ready.
 */
export class Replayer {
  private readonly extraCheckpoints = new LruCache<Page, Analyzer>(MAX_EXTRA_CHECKPOINTS);
  private readonly recentRecords = new LruCache<number, BusRecord>(MAX_RECENT_RECORDS);
  private requested = new Map<Page, number[]>();
  private loading = false;

  constructor(
    private readonly store: CaptureStore,
    private readonly onLoad: () => void,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** Cancels all requests whose pages are not yet being loaded. */
  cancelRequests(): void {
    this.requested.clear();
  }

  record(n: number): BusRecord | undefined {
    const { store } = this;
    if (n < store.firstN || n > store.count) return undefined;
    const page = store.pageOf(n);
    const record = this.recentRecords.get(n) ?? this.recordsOf(page)?.[n - page.firstN];
    if (record === undefined) this.requested.get(page)?.push(n);
    else this.recentRecords.set(n, record);
    return record;
  }

  /** The last record at or before a place along the capture. */
  recordAt(place: number): BusRecord | undefined {
    const records = this.recordsOf(this.store.pages[this.store.pageIndexAt(place)]);
    if (records === undefined) return undefined;
    const index = lastIndexWhere(records.length, (each) => placeOf(records[each]) <= place);
    return records[Math.max(0, index)];
  }

  recordsOf(page: Page): readonly BusRecord[] | undefined {
    const records = this.store.cachedRecords(page);
    if (records !== undefined) return records;
    if (!this.requested.has(page)) this.requested.set(page, []);
    if (!this.loading) this.loadRequested().catch((error) => this.store.closed || this.onFailure(error));
    return undefined;
  }

  /** A new copy of the analyzer as it was before a page. Null if the page has been dropped. */
  async analyzerBefore(page: Page): Promise<Analyzer | null> {
    const pages = this.store.pages.slice(0, this.store.pages.indexOf(page) + 1);
    const from = pages.findLastIndex((each) => each.checkpoint ?? this.extraCheckpoints.get(each));
    const start = from < 0 ? undefined : (pages[from].checkpoint ?? this.extraCheckpoints.get(pages[from]));
    if (start === undefined) return null;
    const analyzer = from === 0 ? this.store.firstAnalyzer() : snapshotOf(start);
    for (let index = from; index < pages.length - 1; index++) {
      await this.play(pages[index], analyzer, () => {});
      const behind = pages.length - 2 - index;
      if (behind < CHECKPOINTS_BEHIND || behind % 16 === 0)
        this.extraCheckpoints.set(pages[index + 1], snapshotOf(analyzer));
    }
    return analyzer;
  }

  /** Runs one page through an analyzer, which must be in its state from just before that page. */
  async play(
    page: Page,
    analyzer: Analyzer,
    visit: (record: BusRecord) => void,
    onMarker?: (marker: Marker) => void,
  ): Promise<void> {
    const { final } = page;
    for (const event of await this.store.eventsOf(page)) {
      analyzer.push(event, visit);
      if (event.type !== "chunk") onMarker?.(event);
      await yieldIfDue();
    }
    if (final) analyzer.end(visit);
  }

  async load(page: Page): Promise<readonly BusRecord[]> {
    const { store } = this;
    const known = store.cachedRecords(page);
    if (known !== undefined) return known;
    const records: BusRecord[] = [];
    const analyzer = await this.analyzerBefore(page);
    if (analyzer === null) return records;
    await this.play(page, analyzer, (record) => records.push(record));
    store.cache.set(page, records, records.length);
    const next = store.pages[store.pages.indexOf(page) + 1];
    if (next !== undefined) this.extraCheckpoints.set(next, analyzer);
    return records;
  }

  private async loadRequested(): Promise<void> {
    this.loading = true;
    // Lets the caller make all its requests first.
    await null;
    for (let [page] = this.requested.keys(); page !== undefined; [page] = this.requested.keys()) {
      const records = await this.load(page);
      for (const n of this.requested.get(page) ?? [])
        if (records[n - page.firstN]) this.recentRecords.set(n, records[n - page.firstN]);
      this.requested.delete(page);
      this.onLoad();
    }
    this.loading = false;
  }
}
