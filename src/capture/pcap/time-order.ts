import { tmpdir } from "node:os";
import { DptapError } from "../../base/errors.js";
import { NS_PER_MS, NS_PER_S } from "../../base/wording.js";
import { type Batch, TOO_LATE } from "./batch.js";
import { BatchStore, type StoreLimits } from "./batch-store.js";
import type { Conversation } from "./conversation.js";
import { belongsEarlier, type LateRun, NEAR_NS, runAt } from "./late-run.js";
import { SortedQueue } from "./sorted-queue.js";

export interface OrderLimits extends StoreLimits {
  /** At least this much is held back, so a smaller file is sorted as a whole. */
  readonly heldBytes: number;
}

const LIMITS: OrderLimits = { heldBytes: 2 << 20, memoryBytes: 16 << 20, fileBytes: 2e9 };
/** Traffic that looks complete is still held back for this long. dumpcap writes each interface in bursts of 250 ms. */
const HELD_NS = 2 * NS_PER_S;
/** A step back of up to this much is an error of the stamps, and no new setting of the clock. */
const JITTER_NS = 10 * NS_PER_MS;
const MAX_PERIODS = 16;

/** The packets between two steps back of the clock. */
export class Period {
  firstNs = Number.POSITIVE_INFINITY;
  lastNs = Number.NEGATIVE_INFINITY;
  /** The latest stamp that has been passed on. */
  passedNs = Number.NEGATIVE_INFINITY;

  constructor(readonly queue: SortedQueue) {}

  distanceTo(ns: number): number {
    return Math.max(0, this.firstNs - ns, ns - this.lastNs);
  }
}

/** How far one interface has come. */
class Lane {
  period: Period | null = null;
  /** Its last stamp, and its highest in this period. */
  lastNs = Number.NEGATIVE_INFINITY;
  highestNs = Number.NEGATIVE_INFINITY;
  /** No packets from before this time are expected from it. */
  completeNs = Number.NEGATIVE_INFINITY;
  /** The packets that were placed last. */
  recent: Batch | null = null;
  /** A late run that cannot be judged until more packets have come. */
  waiting: Batch | null = null;

  enter(period: Period): void {
    if (period === this.period) return;
    this.period = period;
    this.lastNs = Number.NEGATIVE_INFINITY;
    this.highestNs = Number.NEGATIVE_INFINITY;
    this.completeNs = Number.NEGATIVE_INFINITY;
  }
}

function* bytesOf(batch: Batch): Generator<Uint8Array> {
  for (let index = 0; index < batch.count; index++) yield batch.packet(index);
}

/**
 * Puts packets in time order. It holds them back while an interface or one end of the conversation is missing, because
 * that may follow later in the file.
 */
export class TimeOrder {
  /** The packets that kept their place, and were given the stamp of the packet before them. */
  restamped = 0;
  /** Some interface has gone back in time. */
  private sawStepBack = false;
  private readonly store: BatchStore;
  private readonly lanes = new Map<number, Lane>();
  /** The oldest first. */
  private readonly periods: Period[] = [];

  constructor(
    private readonly conversation: Conversation,
    private readonly limits: OrderLimits = LIMITS,
  ) {
    this.store = new BatchStore(limits);
  }

  get isFull(): boolean {
    return this.store.isFull || this.periods.length > MAX_PERIODS;
  }

  get expectsDisorder(): boolean {
    return this.lanes.size > 1 || this.sawStepBack;
  }

  /** Makes an interface known before its first packet. */
  expect(interfaceId: number): void {
    this.laneOf(interfaceId);
  }

  /** Takes the next packets of one interface, in the file's order. */
  async add(interfaceId: number, batch: Batch): Promise<void> {
    const lane = this.laneOf(interfaceId);
    await this.place(lane, lane.waiting?.followedBy(batch) ?? batch, false);
  }

  /** Gives the packets that need no longer be held back. That includes those up to the number `due` in the file. */
  async *release(due: number): AsyncGenerator<readonly [Period, Batch]> {
    const { periods, lanes } = this;
    for (const lane of lanes.values())
      if (lane.waiting !== null && lane.waiting.numbers[0] <= due) await this.place(lane, lane.waiting, true);
    const isDue = ({ queue }: Period): boolean => Number.isFinite(queue.nextNumber) && queue.nextNumber <= due;
    while (periods.length > 0) {
      const [period, ...later] = periods;
      const isOver = later.length > 0 && (this.isFull || this.haveAllLeft(period));
      const batch = await period.queue.take(isOver || isDue(period) ? Number.POSITIVE_INFINITY : this.safeNs(period));
      if (batch !== null) {
        period.passedNs = batch.stampsNs[batch.count - 1];
        yield [period, batch];
      } else if (isOver || (later.some(isDue) && !Number.isFinite(period.queue.nextNumber))) {
        periods.shift();
      } else {
        return;
      }
    }
  }

  close(): Promise<void> {
    return this.store.close();
  }

  private laneOf(interfaceId: number): Lane {
    const lane = this.lanes.get(interfaceId) ?? new Lane();
    this.lanes.set(interfaceId, lane);
    return lane;
  }

  private haveAllLeft(oldest: Period): boolean {
    return [...this.lanes.values()].every(
      ({ period, completeNs }) => period !== null && period !== oldest && completeNs > period.firstNs + HELD_NS,
    );
  }

  /** The time up to which packets can be passed on. */
  private safeNs(period: Period): number {
    const { store, limits } = this;
    const isCrowded = store.bytes > limits.memoryBytes / 2;
    if (store.isFull && isCrowded) return Number.POSITIVE_INFINITY;
    const lanes = [...this.lanes.values()].filter((lane) => lane.period === null || lane.period === period);
    if (store.bytes <= limits.heldBytes || lanes.length === 0) return Number.NEGATIVE_INFINITY;
    return Math.min(...lanes.map(({ completeNs }) => completeNs)) - (isCrowded ? 0 : HELD_NS);
  }

  /** Cuts a batch where its stamps step back or jump, and puts each part into its period. */
  private async place(lane: Lane, batch: Batch, isLast: boolean): Promise<void> {
    const { stampsNs, count } = batch;
    const { period: periodBefore } = lane;
    let earliestNs = Number.POSITIVE_INFINITY;
    lane.waiting = null;
    for (let from = 0, to = 1; from < count; from = to++) {
      const ns = stampsNs[from];
      const formerPeriods = this.formerPeriodsAt(lane, ns);
      if (lane.recent !== null && (ns < lane.lastNs || formerPeriods.length > 0)) {
        const run = runAt(
          batch,
          from,
          lane.recent,
          ns < lane.lastNs ? lane.highestNs : Number.POSITIVE_INFINITY,
          isLast,
        );
        if (run === null) {
          lane.waiting = batch.part(from);
          return;
        }
        await this.judge(lane, run, formerPeriods, stampsNs.subarray(from, from + run.packets.length));
      }
      const period = this.periodFor(lane, stampsNs[from]);
      lane.enter(period);
      to = stretchEnd(stampsNs, from, this.periods.length > 1 ? NEAR_NS : Number.POSITIVE_INFINITY);
      earliestNs = Math.min(earliestNs, stampsNs[from]);
      await this.put(lane, period, batch.part(from, to), from > 0);
    }
    const isComplete = this.lanes.size > 1 || this.conversation.isTwoWay(bytesOf(batch));
    if (isComplete && (periodBefore ?? lane.period) === lane.period) lane.completeNs = earliestNs;
  }

  private async put(lane: Lane, period: Period, sorted: Batch, mayJoin: boolean): Promise<void> {
    const { stampsNs, flags, count } = sorted;
    lane.recent = sorted;
    lane.lastNs = stampsNs[count - 1];
    lane.highestNs = Math.max(lane.highestNs, lane.lastNs);
    period.firstNs = Math.min(period.firstNs, stampsNs[0]);
    period.lastNs = Math.max(period.lastNs, lane.lastNs);
    for (let index = 0; stampsNs[index] < period.passedNs; index++) {
      this.checkRoom();
      stampsNs[index] = period.passedNs;
      flags[index] |= TOO_LATE;
    }
    await period.queue.add(sorted, mayJoin);
  }

  /** The earlier periods into which an interface's stamps jump. */
  private formerPeriodsAt({ period, lastNs }: Lane, ns: number): Period[] {
    if (period === null || Math.abs(ns - lastNs) <= NEAR_NS) return [];
    const former = this.periods.slice(0, Math.max(0, this.periods.indexOf(period)));
    return former.filter((each) => each.distanceTo(ns) <= NEAR_NS);
  }

  /** Decides what a jump of one interface's stamps means. `stampsNs` are those of the run. */
  private async judge(lane: Lane, run: LateRun, formerPeriods: Period[], stampsNs: Float64Array): Promise<void> {
    const { period, lastNs } = lane;
    const [ns] = stampsNs;
    // A burst from before the clock was set can be written after the first packets with the new time.
    for (const former of formerPeriods) if (await this.belongsIn(former, run)) return lane.enter(former);
    if (period === null || ns >= lastNs) return;
    this.sawStepBack = true;
    if (await this.belongsIn(period, run)) return;
    if (ns < period.passedNs && belongsEarlier(run, [], this.conversation)) this.checkRoom();
    if (lastNs - ns > JITTER_NS) {
      const later = this.periods.slice(this.periods.indexOf(period) + 1);
      return lane.enter(later.find((each) => each.distanceTo(ns) <= NEAR_NS) ?? this.newPeriod());
    }
    for (let index = 0; stampsNs[index] < lastNs; index++, this.restamped++) stampsNs[index] = lastNs;
  }

  private async belongsIn({ queue, passedNs }: Period, run: LateRun): Promise<boolean> {
    const { packets } = run;
    const held = packets[0].ns < passedNs ? null : await queue.around(packets[0].ns, packets[packets.length - 1].ns);
    return held !== null && belongsEarlier(run, held, this.conversation);
  }

  /** Called for a packet that comes too late. If room ran out, half a conversation has been passed on as the whole. */
  private checkRoom(): void {
    if (this.store.isFull)
      throw new DptapError(
        `the packets are too far out of time order to be sorted in ${tmpdir()}; sort the file with Wireshark's reordercap`,
      );
  }

  /** An interface stays in its period, unless its stamps jump ahead to where a later period is. */
  private periodFor({ period, lastNs }: Lane, ns: number): Period {
    const { periods } = this;
    const index = period === null ? -1 : periods.indexOf(period);
    if (index >= 0 && (ns - lastNs <= NEAR_NS || !Number.isFinite(lastNs))) return periods[index];
    const [nearest] = periods.slice(Math.max(0, index)).sort((a, b) => a.distanceTo(ns) - b.distanceTo(ns));
    return nearest ?? this.newPeriod();
  }

  private newPeriod(): Period {
    const period = new Period(new SortedQueue(this.store));
    this.periods.push(period);
    return period;
  }
}

/** Where the stamps next step back, or jump forward by more than `maxStepNs`. */
function stretchEnd(stampsNs: Float64Array, from: number, maxStepNs: number): number {
  let end = from + 1;
  for (; end < stampsNs.length; end++) {
    const stepNs = stampsNs[end] - stampsNs[end - 1];
    if (stepNs < 0 || stepNs > maxStepNs) break;
  }
  return end;
}
