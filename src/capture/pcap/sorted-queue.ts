import { Batch } from "./batch.js";
import type { BatchStore, Stored } from "./batch-store.js";

/** Batches of fewer packets are joined, which keeps the list short. */
const SMALL_BATCH = 64;
/** Batches that cover the same time are in memory together while they are merged. */
const MAX_OVERLAPPING = 256;

interface Entry {
  readonly stored: Stored;
  readonly firstNs: number;
  readonly firstNumber: number;
  readonly lastNs: number;
}

function entryOf({ stampsNs, numbers, count }: Batch, stored: Stored): Entry {
  return { stored, firstNs: stampsNs[0], firstNumber: numbers[0], lastNs: stampsNs[count - 1] };
}

/** Takes sorted batches in any order, and gives their packets in time order. */
export class SortedQueue {
  /** By their first packets. */
  private readonly entries: Entry[] = [];
  private newest: Entry | null = null;

  constructor(private readonly store: BatchStore) {}

  /** The number in the file of the packet that is next; Infinity if there is none. */
  get nextNumber(): number {
    return this.entries[0]?.firstNumber ?? Number.POSITIVE_INFINITY;
  }

  /** With `mayJoin`, it may be joined with the batch that was added last. */
  async add(added: Batch, mayJoin: boolean): Promise<void> {
    const { entries, store, newest } = this;
    let batch = added;
    const isSmall = newest !== null && newest.stored.count < SMALL_BATCH && added.count < SMALL_BATCH;
    const index = mayJoin && isSmall && newest.stored instanceof Batch ? entries.lastIndexOf(newest) : -1;
    if (index >= 0) batch = (await store.remove(entries.splice(index, 1)[0].stored)).mergedWith(added);
    const entry = entryOf(batch, await store.keep(batch));
    const before = entries.findLastIndex(
      ({ firstNs, firstNumber }) => (firstNs - entry.firstNs || firstNumber - entry.firstNumber) < 0,
    );
    entries.splice(before + 1, 0, entry);
    this.newest = entry;
  }

  /** The next packets, if none of them is later than `untilNs`. */
  async take(untilNs: number): Promise<Batch | null> {
    const { entries, store } = this;
    const [first, second]: (Entry | undefined)[] = entries;
    if (first === undefined || Math.min(first.lastNs, second?.firstNs ?? first.lastNs) > untilNs) return null;
    entries.shift();
    const batch = await store.remove(first.stored);
    if (second === undefined) return batch;
    const count = batch.countBefore(second.firstNs, second.firstNumber);
    if (count === batch.count) return batch;
    const rest = batch.part(count).mergedWith(await store.remove(second.stored));
    entries[0] = entryOf(rest, store.keepInMemory(rest));
    return batch.part(0, count);
  }

  /** The batches with packets in this time, and their neighbours. Null if there are too many to merge. */
  async around(fromNs: number, toNs: number): Promise<Batch[] | null> {
    const { entries } = this;
    const end = entries.findLastIndex(({ firstNs }) => firstNs <= toNs) + 1;
    const found = entries.slice(end, end + 1);
    for (let index = end - 1, earlier = 0; index >= 0; index--)
      if (entries[index].lastNs >= fromNs || earlier++ < 2) found.push(entries[index]);
    const overlapping = found.filter(({ firstNs, lastNs }) => firstNs <= toNs && lastNs >= toNs);
    if (overlapping.length > MAX_OVERLAPPING) return null;
    return Promise.all(found.slice(-MAX_OVERLAPPING).map(({ stored }) => this.store.read(stored)));
  }
}
