import { BAD_FRAME } from "../capture.js";
import { OVERFLOW } from "./batch.js";
import { hasGoodFcs, stripFcs } from "./fcs.js";
import { MPackets } from "./mpackets.js";
import type { LeftOut, Packet, Wrapping } from "./packets.js";

// Hilscher's netANALYZER puts a little-endian word before each frame.
const HEADER_BYTES = 4;
/** A receive error of the PHY, an alignment error, a wrong FCS, or no start delimiter. */
const DAMAGED = 0x17;
const RECEIVE_ERROR = 0x01;
/** Too long or too short. Bits 6 and 7 are for a short or long preamble, which does no harm to the frame. */
const ODD_LENGTH = 0x28;
const FROM_GPIO = 0x100;
const TRANSPARENT = 0x200;
const VERSION_SHIFT = 10;
const PORT_SHIFT = 14;
/** Only version 2 has a type. */
const TYPE_SHIFT = 28;
const TYPE = { ethernet: 0, profibus: 1, bufferState: 2, timeTick: 3 } as const;

const NO_FRAME = "with a netANALYZER's time tick or GPIO event";
const UNKNOWN_HEADER = "with an unknown netANALYZER header";

export class NetAnalyzer implements Wrapping {
  /** By port. */
  private readonly lines: MPackets[] = [];

  /** In transparent mode, a frame starts with its preamble. */
  constructor(
    private readonly isTransparent: boolean,
    private readonly leftOut: LeftOut,
  ) {}

  unwrap(packet: Packet): boolean {
    const { leftOut } = this;
    if (packet.length < HEADER_BYTES) return leftOut.add(UNKNOWN_HEADER);
    const header = packet.view.getUint32(packet.at, true);
    packet.at += HEADER_BYTES;
    packet.length -= HEADER_BYTES;
    const version = (header >> VERSION_SHIFT) & 0x0f;
    const type = version === 2 ? header >>> TYPE_SHIFT : TYPE.ethernet;
    if (header & FROM_GPIO || type === TYPE.timeTick) return leftOut.add(NO_FRAME);
    if (type === TYPE.profibus) return leftOut.add("of PROFIBUS in a netANALYZER's own layout, which is not published");
    if (type === TYPE.bufferState) {
      // One such entry starts the loss, and another ends it.
      packet.length = 0;
      packet.flags = OVERFLOW;
      return true;
    }
    if (type !== TYPE.ethernet || (version !== 1 && version !== 2)) return leftOut.add(UNKNOWN_HEADER);
    if (this.isTransparent || header & TRANSPARENT) {
      const port = (header >> PORT_SHIFT) & 3;
      if (header & RECEIVE_ERROR) packet.flags = BAD_FRAME;
      this.lines[port] ??= new MPackets(leftOut);
      return this.lines[port].unwrap(packet);
    }
    if (header & DAMAGED || (header & ODD_LENGTH && packet.missing === 0 && !hasGoodFcs(packet)))
      packet.flags = BAD_FRAME;
    stripFcs(packet);
    return true;
  }

  end(): void {
    for (const line of this.lines) line?.end();
  }
}
