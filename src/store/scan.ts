import { placeOf, type Span } from "../analysis/marks.js";
import type { BusRecord } from "../bus/record.js";
import type { CaptureStore } from "./capture-store.js";
import type { Replayer } from "./replayer.js";
import { Walk } from "./walk.js";

export interface Collector {
  add(record: BusRecord): void;
}

/** Gives the stored records of a span to a collector, in the background, in order and once each. */
export class Scan<C extends Collector> {
  private readonly walk: Walk;

  /** Without a span it takes all records, also those that are still to come. */
  constructor(
    private readonly store: CaptureStore,
    replayer: Replayer,
    readonly span: Span | null,
    readonly collector: C,
  ) {
    const firstN = span === null ? 1 : store.pages[store.pageIndexAt(span.from)].firstN;
    this.walk = new Walk(store, replayer, firstN, (record) => {
      if (span !== null && placeOf(record) > span.to) this.cancel();
      else if (span === null || placeOf(record) >= span.from) collector.add(record);
    });
  }

  /** It is more than one page behind the capture. */
  get busy(): boolean {
    return !this.walk.ended && this.walk.passedN + 1 < this.store.lastPage.firstN;
  }

  cancel(): void {
    this.walk.ended = true;
  }

  /** Goes on with the records that it has not seen yet. Does nothing if it is already running. */
  resume(onProgress: () => void): Promise<void> {
    return this.walk.resume(onProgress);
  }
}
