import { NS_PER_S } from "../../base/wording.js";
import type { Batch } from "./batch.js";
import type { Conversation, StampedPacket } from "./conversation.js";

/** Stamps that are this near to each other are taken to be from the same setting of the clock. */
export const NEAR_NS = NS_PER_S;
/** A run is judged by this many packets at most. */
const JUDGED_PACKETS = 512;
/** How many packets before and after the run's time are looked at. */
const NEIGHBOURS = 32;

/** Packets of one interface that follow a step back of its stamps. */
export interface LateRun {
  readonly packets: readonly StampedPacket[];
  /** The packets before it in the file. */
  readonly recent: readonly StampedPacket[];
  /** The packet after it in the file, if the run ends within JUDGED_PACKETS. */
  readonly next: StampedPacket | null;
}

function packetsOf(batch: Batch, from: number, to: number): StampedPacket[] {
  const packets: StampedPacket[] = [];
  for (let index = Math.max(0, from); index < Math.min(to, batch.count); index++)
    packets.push({ bytes: batch.packet(index), ns: batch.stampsNs[index], number: batch.numbers[index] });
  return packets;
}

/**
 * The run that starts at `from`, after the packets of `recent`. It ends where it reaches `highestNs`, steps back
 * again, or jumps ahead to what may be another setting of the clock. Null if the batch ends first, unless it is the last.
 */
export function runAt(batch: Batch, from: number, recent: Batch, highestNs: number, isLast: boolean): LateRun | null {
  const { stampsNs, count } = batch;
  const limit = from + JUDGED_PACKETS;
  let end = from + 1;
  for (; end < Math.min(limit, count) && stampsNs[end] < highestNs; end++) {
    const stepNs = stampsNs[end] - stampsNs[end - 1];
    if (stepNs < 0 || stepNs > NEAR_NS) break;
  }
  if (end === count && end < limit && !isLast) return null;
  return {
    packets: packetsOf(batch, from, end),
    recent: packetsOf(recent, recent.count - NEIGHBOURS, recent.count),
    next: end < limit ? (packetsOf(batch, end, end + 1)[0] ?? null) : null,
  };
}

function inTimeOrder(packets: readonly StampedPacket[]): StampedPacket[] {
  return packets
    .toSorted((a, b) => a.ns - b.ns || a.number - b.number)
    .filter(({ number }, index, sorted) => number !== sorted[index - 1]?.number);
}

function packetsAround(batches: readonly Batch[], fromNs: number, toNs: number): StampedPacket[] {
  const packets = batches.flatMap((batch) => {
    const [from, to] = [batch.countBefore(fromNs, 0), batch.countBefore(toNs, Number.POSITIVE_INFINITY)];
    return packetsOf(batch, from - NEIGHBOURS, Math.min(to, from + 4 * JUDGED_PACKETS) + NEIGHBOURS);
  });
  return inTimeOrder(packets);
}

/**
 * Whether a run was only written late, and belongs among the earlier packets of the same time. Otherwise its stamps are
 * from a clock that was set back. Sorting mends the conversation in the first case, and spoils it in the second.
 */
export function belongsEarlier(run: LateRun, held: readonly Batch[], conversation: Conversation): boolean {
  const { packets, recent, next } = run;
  const [fromNs, toNs] = [packets[0].ns, packets[packets.length - 1].ns];
  const earlier = packetsAround(held, fromNs, toNs);
  const [before, after] = [recent.slice(-1), next === null ? [] : [next]];
  const fitsSorted = (more: readonly StampedPacket[]): number =>
    conversation.fits(inTimeOrder([...earlier, ...before, ...after, ...more]));
  const fitsInFile = (more: readonly StampedPacket[]): number => conversation.fits([...before, ...more, ...after]);
  const gain = fitsSorted(packets) - fitsSorted([]) - Math.max(0, fitsInFile(packets) - fitsInFile([]));
  if (gain !== 0) return gain > 0;

  // Where the conversation says nothing, the run must fill a pause of its own senders.
  const senders = new Set(packets.map(({ bytes }) => conversation.senderOf(bytes)));
  const isOwn = ({ bytes }: StampedPacket): boolean => senders.has(conversation.senderOf(bytes));
  if (earlier.some((packet) => packet.ns >= fromNs && packet.ns <= toNs && isOwn(packet))) return false;
  if (earlier.some(({ ns }) => ns <= fromNs)) return true;
  // It lies before all other packets, as a short first burst does, or all that another network card has heard.
  return (next !== null && before[0].ns - fromNs < NEAR_NS) || ![...recent, ...earlier].some(isOwn);
}
