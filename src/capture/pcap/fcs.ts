import { crc32 } from "node:zlib";
import { bytesOf, type Packet } from "./packets.js";

/** Ethernet's frame check sequence is a CRC-32, with its lowest byte first. */
export const FCS_BYTES = 4;

/** The bits in which the packet's last four bytes differ from the CRC of the rest. `crc` is that of earlier fragments. */
export function fcsDifference(packet: Packet, crc: number = 0): number {
  const { view, at, length } = packet;
  return crc32(bytesOf(packet).subarray(0, -FCS_BYTES), crc) ^ view.getUint32(at + length - FCS_BYTES, true);
}

export function hasGoodFcs(packet: Packet): boolean {
  return packet.length > FCS_BYTES && fcsDifference(packet) === 0;
}

/** A cyclic frame's status is found from its end, so the FCS must go. A remnant that is no longer than an FCS stays. */
export function stripFcs(packet: Packet): void {
  const captured = Math.max(0, FCS_BYTES - packet.missing);
  if (packet.length > captured) packet.length -= captured;
  packet.missing = Math.max(0, packet.missing - FCS_BYTES);
}
