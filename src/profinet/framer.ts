import { toHex, u16 } from "../base/bytes.js";
import { BAD_FRAME, type CaptureInfo, type Chunk, TRUNCATED } from "../capture/capture.js";
import { frameKind, ipHeaderBytes, isCyclic, typeAt, UDP_HEADER_BYTES } from "../capture/ethernet.js";
import type { Framing, ItemSink } from "../capture/item.js";
import { parseAlarm } from "./alarm.js";
import { attempt, Cursor, MALFORMED } from "./cursor.js";
import { parseDcp } from "./dcp.js";
import { Frame, type Message, TRAILER_BYTES } from "./frame.js";
import { Reassembler } from "./reassembly.js";
import { parseCall, parseRpcHeader, REQUEST, RESPONSE, type Rpc } from "./rpc.js";

const ALARM_IDS = [0xfc01, 0xfe01];
const [FIRST_DCP_ID, LAST_DCP_ID] = [0xfefc, 0xfeff];
const MORE_FRAGMENTS = 0x2000;
const ETHERNET_HEADER_BYTES = 14;

/** Identifies an IP datagram by its source, destination and identification field. */
function datagramKey(bytes: Uint8Array, ipAt: number): string {
  return toHex(bytes, ipAt + 12, ipAt + 20) + toHex(bytes, ipAt + 4, ipAt + 6);
}

/** Makes an item from each PROFINET frame, and skips other traffic. Each piece of a chunk is one frame. */
export class EthernetFramer implements Framing {
  private count = 0;
  private packets = 0;
  private previousNs = Number.NaN;
  private readonly datagrams = new Reassembler();
  private readonly calls = new Reassembler();

  constructor(private readonly info: CaptureInfo) {}

  push({ bytes, offsets, stampsNs, errors, packetNumbers }: Chunk, sink: ItemSink): void {
    for (let piece = 0; piece < offsets.length; piece++) {
      const start = offsets[piece];
      const end = piece + 1 < offsets.length ? offsets[piece + 1] : bytes.length;
      const ns = this.packets === 0 ? stampsNs[piece] : Math.max(stampsNs[piece], this.previousNs);
      const kind = frameKind(bytes, start, end);
      const payloadAt = typeAt(bytes, start, end) + 2;
      const gapNs = ns - this.previousNs;
      this.packets++;
      this.previousNs = ns;
      const isRunt = end - start < ETHERNET_HEADER_BYTES;
      if (!isRunt && (kind === null || (kind === "rest" && !this.datagrams.has(datagramKey(bytes, payloadAt))))) {
        sink.skipPacket(ns);
        continue;
      }
      const frame = new Frame();
      frame.n = ++this.count;
      frame.packet = packetNumbers?.[piece] ?? this.packets;
      frame.buffer = bytes;
      frame.offset = start;
      frame.length = end - start;
      frame.startNs = ns;
      frame.endNs = ns;
      frame.gapNs = gapNs;
      frame.uncertaintyNs = this.info.latencyNs;
      if (errors?.[end - 1] === TRUNCATED) {
        // The capture tool cut this frame at its snapshot length. That is not a network fault.
        Object.assign(frame, { damage: "cut short", fragment: true, errors: errors.slice(start, end) });
      } else if (errors?.[end - 1] === BAD_FRAME) {
        Object.assign(frame, { damage: "checksum", errors: errors.slice(start, end) });
      } else if (
        !isRunt &&
        (kind === "rt" ? this.readRealTime(frame, payloadAt) : this.readDatagram(frame, payloadAt))
      ) {
        frame.kind = "PN";
      } else {
        frame.damage = "malformed";
      }
      sink.item(frame);
    }
  }

  /** Returns whether the frame is well formed. */
  private readRealTime(frame: Frame, idAt: number): boolean {
    const frameId = u16(frame.buffer, idAt);
    frame.frameId = frameId;
    frame.dataAt = idAt + 2;
    frame.dataLength = frame.offset + frame.length - frame.dataAt - (isCyclic(frameId) ? TRAILER_BYTES : 0);
    if (frame.dataLength < 0) return false;
    const parse =
      frameId >= FIRST_DCP_ID && frameId <= LAST_DCP_ID ? parseDcp : ALARM_IDS.includes(frameId) ? parseAlarm : null;
    if (parse === null) return true;
    frame.message = attempt<Message>(() => parse(new Cursor(frame.bytes, frame.dataAt - frame.offset)));
    return frame.message !== null;
  }

  private readDatagram(frame: Frame, ipAt: number): boolean {
    const { buffer } = frame;
    const read = (): true => {
      const headerBytes = ipHeaderBytes(buffer, ipAt);
      const ip = new Cursor(frame.bytes, ipAt - frame.offset).part(u16(buffer, ipAt + 2));
      if (headerBytes < 20) throw MALFORMED;
      ip.skip(headerBytes);
      const fragmentation = u16(buffer, ipAt + 6) & 0x3fff;
      const place = 8 * (fragmentation & ~MORE_FRAGMENTS);
      const next = fragmentation & MORE_FRAGMENTS ? place + ip.left : null;
      const whole =
        fragmentation === 0 ? null : this.datagrams.add(datagramKey(buffer, ipAt), place, next, ip.take(ip.left));
      if (fragmentation === 0 || whole !== null)
        frame.message = this.readRpc(whole ? new Cursor(whole) : ip, whole === null);
      return true;
    };
    return attempt(read) !== null;
  }

  private readRpc(udp: Cursor, inPlace: boolean): Rpc {
    udp.skip(UDP_HEADER_BYTES);
    const [header, body] = parseRpcHeader(udp);
    const { packetType, fragment, call } = header;
    const partial: Rpc = { type: "rpc", header, whole: false, inPlace, status: 0 };
    if (packetType !== REQUEST && packetType !== RESPONSE) return partial;
    if (fragment === null) return parseCall(header, body, inPlace);
    const whole = this.calls.add(
      `${call} ${packetType}`,
      fragment.number,
      fragment.last ? null : fragment.number + 1,
      body.take(body.left),
    );
    return whole === null ? partial : parseCall(header, new Cursor(whole), false);
  }
}
