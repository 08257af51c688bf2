import { u16 } from "../../base/bytes.js";
import { NS_PER_MS } from "../../base/wording.js";
import { CLOCK_NS, DESTINATION_AT, frameKind, isCyclic, macNumber, SOURCE_AT, typeAt } from "../ethernet.js";

export interface StampedPacket {
  readonly bytes: Uint8Array;
  readonly ns: number;
  readonly number: number;
}

/** The little that the reader must know of a protocol to tell whether packets are complete and in order. */
export interface Conversation {
  senderOf(bytes: Uint8Array): number;
  /** How many of these packets follow an earlier one as the protocol says they should. */
  fits(packets: readonly StampedPacket[]): number;
  /** Whether both ends are heard. One network card of a tap hears only one. */
  isTwoWay(packets: Iterable<Uint8Array>): boolean;
}

const UNKNOWN = -1;

const [SD1, SD2, SD3, SD4, SHORT_ACKNOWLEDGE, END_DELIMITER] = [0x10, 0x68, 0xa2, 0xdc, 0xe5, 0x16];
const REQUEST_BIT = 0x40;
const ADDRESS_BITS = 0x7f;
/** More than the longest request takes at the slowest rate. */
const MAX_REPLY_NS = 500 * NS_PER_MS;

/** Where a telegram has its destination, source and function code. UNKNOWN for one without a checksum. */
function addressesAt(bytes: Uint8Array): number {
  if (bytes.length < 6 || bytes[bytes.length - 1] !== END_DELIMITER) return UNKNOWN;
  if (bytes[0] === SD2) return bytes[3] === SD2 ? 4 : UNKNOWN;
  return bytes[0] === SD1 || bytes[0] === SD3 ? 1 : UNKNOWN;
}

export function looksLikeTelegram(bytes: Uint8Array): boolean {
  return addressesAt(bytes) !== UNKNOWN || (bytes[0] === SD4 && bytes.length === 3);
}

function isRequest(bytes: Uint8Array): boolean {
  const at = addressesAt(bytes);
  return at !== UNKNOWN && (bytes[at + 2] & REQUEST_BIT) !== 0;
}

function telegramSender(bytes: Uint8Array): number {
  const at = bytes[0] === SD4 ? 1 : addressesAt(bytes);
  return at === UNKNOWN ? UNKNOWN : bytes[at + 1] & ADDRESS_BITS;
}

function answers(reply: Uint8Array, request: Uint8Array): boolean {
  if (!isRequest(request)) return false;
  if (addressesAt(reply) === UNKNOWN) return reply.length === 1 && reply[0] === SHORT_ACKNOWLEDGE;
  return !isRequest(reply) && telegramSender(reply) === (request[addressesAt(request)] & ADDRESS_BITS);
}

/** A reply comes directly after its request. */
export const PROFIBUS_CONVERSATION: Conversation = {
  senderOf: telegramSender,
  fits: (packets) =>
    packets.filter(({ bytes, ns }, index) => {
      const before = packets[index - 1];
      return index > 0 && Math.abs(ns - before.ns) < MAX_REPLY_NS && answers(bytes, before.bytes);
    }).length,
  isTwoWay(packets) {
    let previous: Uint8Array | null = null;
    for (const bytes of packets) {
      if (previous !== null && answers(bytes, previous)) return true;
      previous = bytes;
    }
    return false;
  },
};

/** UNKNOWN for a frame without cyclic data. */
export function cyclicFrameId(bytes: Uint8Array): number {
  if (frameKind(bytes, 0, bytes.length) !== "rt") return UNKNOWN;
  const frameId = u16(bytes, typeAt(bytes, 0, bytes.length) + 2);
  return isCyclic(frameId) ? frameId : UNKNOWN;
}

const CYCLE_COUNTER_FROM_END = 4;

/** The cycle counter of each stream of cyclic frames runs with the time. */
export const PROFINET_CONVERSATION: Conversation = {
  senderOf: (bytes) => macNumber(bytes, SOURCE_AT),
  fits(packets) {
    const latest = new Map<string, { readonly ns: number; readonly counter: number }>();
    let fits = 0;
    for (const { bytes, ns } of packets) {
      const frameId = cyclicFrameId(bytes);
      if (frameId === UNKNOWN) continue;
      const stream = `${macNumber(bytes, SOURCE_AT)} ${macNumber(bytes, DESTINATION_AT)} ${frameId}`;
      const counter = u16(bytes, bytes.length - CYCLE_COUNTER_FROM_END);
      const before = latest.get(stream);
      latest.set(stream, { ns, counter });
      if (before === undefined) continue;
      const countedNs = ((counter - before.counter) & 0xffff) * CLOCK_NS;
      const toleranceNs = Math.min(countedNs / 2, 10 * NS_PER_MS) + NS_PER_MS;
      if (countedNs > 0 && ns >= before.ns && Math.abs(ns - before.ns - countedNs) < toleranceNs) fits++;
    }
    return fits;
  },
  isTwoWay(packets) {
    const partners = new Map<number, number>();
    for (const bytes of packets) {
      if (cyclicFrameId(bytes) === UNKNOWN) continue;
      const [from, to] = [macNumber(bytes, SOURCE_AT), macNumber(bytes, DESTINATION_AT)];
      if (partners.get(to) === from) return true;
      partners.set(from, to);
    }
    return false;
  },
};
