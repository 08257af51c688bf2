import { type Container, type Interface, MAX_BLOCK_BYTES, type Packet } from "./packets.js";

const MICROSECOND_MAGIC = 0xa1b2c3d4;
const NANOSECOND_MAGIC = 0xa1b23c4d;
const MODIFIED_MAGIC = 0xa1b2cd34;

/** A flag beside the link type: the top four bits give the length of the FCS, in 16-bit words. */
const HAS_FCS_LENGTH = 0x04000000;

const FILE_HEADER_BYTES = 24;
const RECORD_HEADER_BYTES = 16;
/** The modified format adds an interface index, a protocol, a packet type and padding. */
const MODIFIED_HEADER_BYTES = 24;

export class ClassicPcap implements Container {
  readonly headBytes = RECORD_HEADER_BYTES;
  readonly interfaces: Interface[] = [];
  private little = true;
  private nsPerTick = 1000;
  private headerBytes = RECORD_HEADER_BYTES;

  blockLength(view: DataView, at: number): number | null {
    if (this.interfaces.length === 0) return FILE_HEADER_BYTES;
    const captured = view.getUint32(at + 8, this.little);
    return captured > MAX_BLOCK_BYTES ? null : this.headerBytes + captured;
  }

  read(view: DataView, at: number, length: number, packet: Packet): boolean {
    if (this.interfaces.length === 0) {
      this.little = view.getUint8(at) !== MICROSECOND_MAGIC >>> 24;
      const magic = view.getUint32(at, this.little);
      if (magic === NANOSECOND_MAGIC) this.nsPerTick = 1;
      if (magic === MODIFIED_MAGIC) this.headerBytes = MODIFIED_HEADER_BYTES;
      const link = view.getUint32(at + 20, this.little);
      this.interfaces.push({
        id: 0,
        linkType: link & 0xffff,
        fcsBytes: link & HAS_FCS_LENGTH ? 2 * (link >>> 28) : 0,
        baud: null,
        latencyNs: null,
        untimed: false,
      });
      return false;
    }
    packet.on = this.interfaces[0];
    packet.seconds = view.getUint32(at, this.little);
    packet.ns = view.getUint32(at + 4, this.little) * this.nsPerTick;
    packet.at = at + this.headerBytes;
    packet.length = length - this.headerBytes;
    packet.missing = Math.max(0, view.getUint32(at + 12, this.little) - packet.length);
    return true;
  }
}
