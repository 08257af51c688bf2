import { toHex, u16 } from "../base/bytes.js";

export const MAC_BYTES = 6;
const TYPE_AT = 12;
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];
const TYPE_IPV4 = 0x0800;
const TYPE_PROFINET = 0x8892;
const PROTOCOL_UDP = 17;
export const UDP_HEADER_BYTES = 8;
const RPC_VERSION = 4;
const RPC_INTERFACE_AT = 24;
/** The last eight bytes of PROFINET's interface UUIDs, which are the same in both byte orders. */
const INTERFACE_TAIL = [0x82, 0x71, 0x00, 0xa0, 0x24, 0x42, 0xdf, 0x7d];

/** The position of a frame's EtherType, after any VLAN tags. */
export function typeAt(bytes: Uint8Array, start: number, end: number): number {
  let at = start + TYPE_AT;
  while (at + 6 <= end && VLAN_TYPES.includes(u16(bytes, at))) at += 4;
  return at;
}

export function ipHeaderBytes(bytes: Uint8Array, ipAt: number): number {
  return 4 * (bytes[ipAt] & 0x0f);
}

/** `rt`: a real-time frame. `rpc`: a datagram of PROFINET's DCE/RPC. `rest`: a later IP fragment of any UDP datagram. */
export function frameKind(bytes: Uint8Array, start: number, end: number): "rt" | "rpc" | "rest" | null {
  const at = typeAt(bytes, start, end);
  if (at + 2 > end) return null;
  const type = u16(bytes, at);
  if (type === TYPE_PROFINET) return "rt";
  const ipAt = at + 2;
  if (type !== TYPE_IPV4 || ipAt + 20 > end || bytes[ipAt + 9] !== PROTOCOL_UDP) return null;
  if (u16(bytes, ipAt + 6) & 0x1fff) return "rest";
  const rpcAt = ipAt + ipHeaderBytes(bytes, ipAt) + UDP_HEADER_BYTES;
  const tailAt = rpcAt + RPC_INTERFACE_AT + 8;
  const isOurs =
    tailAt + INTERFACE_TAIL.length <= end &&
    bytes[rpcAt] === RPC_VERSION &&
    INTERFACE_TAIL.every((byte, index) => bytes[tailAt + index] === byte);
  return isOurs ? "rpc" : null;
}

/** The unit of cycle counters and send clocks. */
export const CLOCK_NS = 31_250;

/** RT class 3, then classes 2 and 1. */
export function isCyclic(frameId: number): boolean {
  return frameId >= 0x0100 && frameId <= 0xfbff;
}

export const DESTINATION_AT = 0;
export const SOURCE_AT = MAC_BYTES;

/** 00:40:1a:15:30:04. */
export function macText(bytes: Uint8Array, at: number): string {
  return toHex(bytes, at, at + MAC_BYTES).replace(/..(?!$)/g, "$&:");
}

/** The address as a number, which is a cheap key. */
export function macNumber(bytes: Uint8Array, at: number): number {
  return (
    ((bytes[at] << 16) | (bytes[at + 1] << 8) | bytes[at + 2]) * 0x1000000 +
    ((bytes[at + 3] << 16) | (bytes[at + 4] << 8) | bytes[at + 5])
  );
}

/** Accepts colons, hyphens, dots or nothing between the digits; null for anything that is no MAC address. */
export function parseMac(text: string): string | null {
  const spelled = /^[0-9a-f]{2}([:-][0-9a-f]{2}){5}$|^[0-9a-f]{4}(\.[0-9a-f]{4}){2}$|^[0-9a-f]{12}$/i.test(text);
  return spelled ? macText(Buffer.from(text.replace(/[:.-]/g, ""), "hex"), 0) : null;
}

/** The last three bytes, which identify the device within its maker. Used where there is little room. */
export function shortMac(mac: string): string {
  return mac.slice(9);
}
