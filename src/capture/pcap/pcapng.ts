import { NS_PER_S } from "../../base/wording.js";
import { PROFIBUS_RATES } from "../rates.js";
import {
  type Container,
  type Interface,
  LATENCY_COMMENT,
  MAX_BLOCK_BYTES,
  NO_TIMES_COMMENT,
  type Packet,
} from "./packets.js";

export const SECTION_BLOCK = 0x0a0d0d0a;
export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
export const INTERFACE_BLOCK = 1;
export const PACKET_BLOCK = 6;
const OBSOLETE_PACKET_BLOCK = 2;
const SIMPLE_PACKET_BLOCK = 3;

export const OPTION = { comment: 1, application: 4, speed: 8, resolution: 9, fcsLength: 13, offset: 14 } as const;

const PACKET_DATA_AT = 28;
const MAX_INTERFACES = 1024;

/** Turns a 64-bit count of ticks into a time. Exact division is slow, so it is done only when the second changes. */
class Clock {
  private readonly perSecond: number;
  private readonly nsPerTick: number;
  private high = Number.NaN;
  private seconds = 0;
  /** The low half of the count at the start of that second. It is below 0 if the high half was lower then. */
  private secondStart = Number.NaN;

  constructor(
    private readonly ticksPerSecond: bigint,
    private readonly offsetSeconds: number,
  ) {
    this.perSecond = Number(ticksPerSecond);
    this.nsPerTick = NS_PER_S / this.perSecond;
  }

  date(packet: Packet, view: DataView, at: number, little: boolean): void {
    const high = view.getUint32(at, little);
    const low = view.getUint32(at + 4, little);
    if (high !== this.high || low < this.secondStart || low >= this.secondStart + this.perSecond)
      this.findSecond(view, at, little);
    packet.seconds = this.seconds;
    packet.ns = Math.floor((low - this.secondStart) * this.nsPerTick + 0.5);
  }

  private findSecond(view: DataView, at: number, little: boolean): void {
    const low = view.getUint32(at + 4, little);
    this.high = view.getUint32(at, little);
    const ticks = (BigInt(this.high) << 32n) + BigInt(low);
    this.seconds = Number(ticks / this.ticksPerSecond) + this.offsetSeconds;
    this.secondStart = low - Number(ticks % this.ticksPerSecond);
  }
}

interface ClockedInterface extends Interface {
  readonly clock: Clock;
}

export class Pcapng implements Container {
  readonly headBytes = 12;
  interfaces: ClockedInterface[] = [];
  private little = true;

  blockLength(view: DataView, at: number): number | null {
    if (view.getUint32(at) === SECTION_BLOCK) this.little = view.getUint32(at + 8, true) === BYTE_ORDER_MAGIC;
    const length = view.getUint32(at + 4, this.little);
    return length < this.headBytes || length > MAX_BLOCK_BYTES || length % 4 !== 0 ? null : length;
  }

  read(view: DataView, at: number, length: number, packet: Packet): boolean {
    const { little } = this;
    const type = view.getUint32(at, little);
    if (type !== PACKET_BLOCK && type !== OBSOLETE_PACKET_BLOCK) return this.readOther(type, view, at, length, packet);
    if (length < PACKET_DATA_AT + 4) return false;
    const on = this.interfaces[type === PACKET_BLOCK ? view.getUint32(at + 8, little) : view.getUint16(at + 8, little)];
    if (on === undefined) return false;
    packet.on = on;
    on.clock.date(packet, view, at + 12, little);
    packet.at = at + PACKET_DATA_AT;
    packet.length = Math.min(view.getUint32(at + 20, little), length - PACKET_DATA_AT - 4);
    packet.missing = Math.max(0, view.getUint32(at + 24, little) - packet.length);
    return true;
  }

  private readOther(type: number, view: DataView, at: number, length: number, packet: Packet): boolean {
    if (type === SECTION_BLOCK) this.interfaces = [];
    if (type === INTERFACE_BLOCK && length >= 20 && this.interfaces.length < MAX_INTERFACES) {
      this.interfaces.push(this.interfaceAt(view, at, at + length - 4));
    }
    if (type !== SIMPLE_PACKET_BLOCK || length < 16 || this.interfaces.length === 0) return false;
    const original = view.getUint32(at + 8, this.little);
    packet.on = this.interfaces[0];
    packet.at = at + 12;
    packet.length = Math.min(original, length - 16);
    packet.missing = original - packet.length;
    return true;
  }

  private interfaceAt(view: DataView, start: number, end: number): ClockedInterface {
    const { little } = this;
    let [ticksPerSecond, offsetSeconds, speed, fcsLength, comment] = [1_000_000n, 0, 0, 0, ""];
    for (let at = start + 16; at + 4 <= end; ) {
      const [code, size] = [view.getUint16(at, little), view.getUint16(at + 2, little)];
      at += 4;
      if (at + size > end) break;
      if (code === OPTION.resolution && size === 1) {
        const exponent = view.getUint8(at);
        ticksPerSecond = (exponent & 0x80 ? 2n : 10n) ** BigInt(exponent & 0x7f);
      }
      if (code === OPTION.fcsLength && size === 1) fcsLength = view.getUint8(at);
      if (code === OPTION.offset && size === 8) offsetSeconds = Number(view.getBigInt64(at, little));
      if (code === OPTION.speed && size === 8) speed = Number(view.getBigUint64(at, little));
      if (code === OPTION.comment)
        comment = new TextDecoder().decode(new Uint8Array(view.buffer, view.byteOffset + at, size));
      at += (size + 3) & ~3;
    }
    return {
      id: this.interfaces.length,
      linkType: view.getUint16(start + 8, little),
      // Some programs give it in bits, and others in bytes.
      fcsBytes: fcsLength < 8 ? fcsLength : fcsLength / 8,
      baud: PROFIBUS_RATES.includes(speed) ? speed : null,
      latencyNs: comment.startsWith(LATENCY_COMMENT)
        ? Math.abs(Number(comment.slice(LATENCY_COMMENT.length))) || 0
        : null,
      untimed: comment === NO_TIMES_COMMENT,
      clock: new Clock(ticksPerSecond, offsetSeconds),
    };
  }
}
