import type { Analyzer } from "../analysis/analyzer.js";
import type { BusRecord } from "../bus/record.js";
import type { CaptureStore, Page } from "./capture-store.js";
import type { Replayer } from "./replayer.js";
import { yieldIfDue } from "./yield.js";

const RECORDS_PER_STEP = 128;

/** Gives a store's records to a visitor, in the background, in order and once each. */
export class Walk {
  /** The number of the last record that it has passed. */
  passedN: number;
  private running = false;
  ended = false;

  /** `index` is the record's place in its page. */
  constructor(
    private readonly store: CaptureStore,
    private readonly replayer: Replayer,
    firstN: number,
    private readonly visit: (record: BusRecord, page: Page, index: number) => void,
  ) {
    this.passedN = firstN - 1;
  }

  /** Goes on with the records that it has not seen yet. Does nothing if it is already running. */
  async resume(onProgress: () => void): Promise<void> {
    const { store, replayer } = this;
    if (this.running) return;
    this.running = true;
    let analyzer: Analyzer | null = null;
    let analyzerAt: Page | undefined;
    while (this.passedN < store.count && !this.ended && !store.closed) {
      this.passedN = Math.max(this.passedN, store.firstN - 1);
      const page = store.pageOf(this.passedN + 1);
      // Decoding on is faster than to use a cached page, and then to start again from a checkpoint.
      const decodesOn = (page === analyzerAt || page === store.pages[0]) && page !== store.lastPage;
      const records = decodesOn ? undefined : store.cachedRecords(page);
      if (records === undefined) {
        if (analyzerAt !== page) analyzer = await replayer.analyzerBefore(page);
        await this.replay(page, analyzer);
        analyzerAt = store.pages[store.pageIndexOf(page.firstN) + 1];
      } else {
        await this.goThrough(page, records);
      }
      onProgress();
    }
    this.running = false;
  }

  /** Each record is visited as it is decoded. Holding a page of them would keep the garbage collector busy. */
  private async replay(page: Page, analyzer: Analyzer | null): Promise<void> {
    const { firstN, count } = page;
    let index = 0;
    const visit = (record: BusRecord): void => {
      if (firstN + index > this.passedN && index < count && !this.ended) {
        this.visit(record, page, index);
        this.passedN++;
      }
      index++;
    };
    if (analyzer !== null) await this.replayer.play(page, analyzer, visit);
    // A page that was dropped, or cannot be read, gives fewer records.
    if (!this.ended) this.passedN = firstN + count - 1;
  }

  private async goThrough(page: Page, records: readonly BusRecord[]): Promise<void> {
    const { firstN, count } = page;
    for (let index = this.passedN + 1 - firstN; index < count && !this.ended; index++) {
      if (records[index]) this.visit(records[index], page, index);
      this.passedN++;
      if (index % RECORDS_PER_STEP === 0) await yieldIfDue();
    }
  }
}
