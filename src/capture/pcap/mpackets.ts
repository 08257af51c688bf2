import { crc32 } from "node:zlib";
import { joinBytes } from "../../base/bytes.js";
import { BAD_FRAME } from "../capture.js";
import { FCS_BYTES, fcsDifference, hasGoodFcs, stripFcs } from "./fcs.js";
import { bytesOf, type LeftOut, type Packet, type Wrapping } from "./packets.js";

// IEEE 802.3, clause 99. The preamble ends with a start delimiter (SMD) that says what follows.
const PREAMBLE = 0x55;
const SMD_EXPRESS = 0xd5;
const SMD_VERIFY = 0x07;
const SMD_RESPOND = 0x19;
/** The first fragment of a frame, and its later ones, by the frame's count. */
const SMD_START = [0xe6, 0x4c, 0x7f, 0xb3];
const SMD_CONTINUATION = [0x61, 0x52, 0x9e, 0x2a];
/** The byte after SMD_CONTINUATION counts the fragments, with the codes of SMD_START. */
const FRAGMENT_COUNTS = SMD_START;
/** A fragment that is not the last ends with the CRC of the frame so far, with these bits inverted. */
const MCRC_BITS = 0xffff;

/** One interface can hold both directions of a line, each with a frame that waits for its rest. */
const MAX_OPEN_FRAMES = 2;
const MAX_FRAME_BYTES = 1 << 14;

const INCOMPLETE = "with a part of a preempted frame whose other parts are missing";

interface OpenFrame {
  readonly frameCount: number;
  readonly parts: Uint8Array[];
  crc: number;
}

/** Takes frames out of packets that run from the preamble to the CRC. A preempted frame comes with its last fragment. */
export class MPackets implements Wrapping {
  private readonly open: OpenFrame[] = [];

  constructor(private readonly leftOut: LeftOut) {}

  unwrap(packet: Packet): boolean {
    const bytes = bytesOf(packet);
    const smdAt = bytes.findIndex((byte) => byte !== PREAMBLE);
    const smd = bytes[smdAt];
    if (smd === SMD_VERIFY || smd === SMD_RESPOND) return this.leftOut.add("with a test of the line for preemption");
    const continued = SMD_CONTINUATION.indexOf(smd);
    const started = SMD_START.indexOf(smd);
    const dataAt = smdAt + (continued < 0 ? 1 : 2);
    if ((smd !== SMD_EXPRESS && started < 0 && continued < 0) || bytes.length <= dataAt + FCS_BYTES)
      return this.leftOut.add("without a start delimiter and a frame after the preamble");
    packet.at += dataAt;
    packet.length -= dataAt;
    if (continued >= 0) return this.continueFrame(packet, continued, FRAGMENT_COUNTS.indexOf(bytes[smdAt + 1]));
    if (packet.missing === 0 && !hasGoodFcs(packet)) {
      if (started >= 0 && fcsDifference(packet) === MCRC_BITS) return this.startFrame(packet, started);
      packet.flags = BAD_FRAME;
    }
    stripFcs(packet);
    return true;
  }

  end(): void {
    while (this.open.length > 0) this.dropOldest();
  }

  private startFrame(packet: Packet, frameCount: number): false {
    if (this.open.length === MAX_OPEN_FRAMES) this.dropOldest();
    const frame: OpenFrame = { frameCount, parts: [], crc: 0 };
    this.open.push(frame);
    append(frame, packet);
    return false;
  }

  private continueFrame(packet: Packet, frameCount: number, fragmentCount: number): boolean {
    const fitting = this.open.filter(
      (frame) => frame.frameCount === frameCount && (frame.parts.length - 1) % FRAGMENT_COUNTS.length === fragmentCount,
    );
    const frame = fitting.find(({ crc }) => [0, MCRC_BITS].includes(fcsDifference(packet, crc))) ?? fitting.at(-1);
    if (frame === undefined) return this.leftOut.add(INCOMPLETE);
    const difference = fcsDifference(packet, frame.crc);
    append(frame, packet);
    const whole = joinBytes(frame.parts);
    if (difference === MCRC_BITS && whole.length < MAX_FRAME_BYTES) return false;
    this.open.splice(this.open.indexOf(frame), 1);
    packet.view = new DataView(whole.buffer, whole.byteOffset, whole.length);
    packet.at = 0;
    packet.length = whole.length;
    if (difference !== 0 && packet.missing === 0) packet.flags = BAD_FRAME;
    return true;
  }

  private dropOldest(): void {
    this.leftOut.add(INCOMPLETE, this.open.shift()?.parts.length);
  }
}

function append(frame: OpenFrame, packet: Packet): void {
  const part = bytesOf(packet).slice(0, -FCS_BYTES);
  frame.parts.push(part);
  frame.crc = crc32(part, frame.crc);
}
