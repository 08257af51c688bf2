import { isCyclic } from "../capture/ethernet.js";
import { ABSENT, Item } from "../capture/item.js";
import type { Alarm } from "./alarm.js";
import type { Dcp } from "./dcp.js";
import { DCP_SERVICES } from "./dcp.js";
import type { Rpc } from "./rpc.js";
import { OPERATIONS } from "./rpc.js";

/** Cycle counter, data status and transfer status. */
export const TRAILER_BYTES = 4;
export const DATA_STATUS = { valid: 0x04, run: 0x10, ok: 0x20 } as const;
/** The "good" bit of a provider or consumer status byte (IOPS, IOCS). */
export const GOOD = 0x80;

export type Message = Dcp | Alarm | Rpc;

/** An Ethernet frame of PROFINET. Its data is the cyclic data, or whatever follows the frame id. */
export class Frame extends Item {
  /** Its number among all packets of the capture, as Wireshark counts them. */
  packet = 0;
  /** ABSENT for DCE/RPC. */
  frameId = ABSENT;
  /** Null for cyclic data, an IP fragment, and what is not decoded. Its offsets count from the frame's start. */
  message: Message | null = null;

  get cycleCounter(): number {
    const at = this.dataAt + this.dataLength;
    return (this.buffer[at] << 8) | this.buffer[at + 1];
  }

  get dataStatus(): number {
    return this.buffer[this.dataAt + this.dataLength + 2];
  }
}

const [FIRST_PTCP_ID, LAST_PTCP_ID, LAST_SYNC_ID] = [0xff00, 0xff5f, 0x00ff];

/** `RPC` is a part of a call, and `RT` a real-time frame that is not decoded. */
export const PN_SERVICES = [
  "Cyclic",
  ...Object.values(DCP_SERVICES),
  ...Object.values(OPERATIONS),
  "RPC",
  "Alarm",
  "PTCP",
  "RT",
] as const;

export type PnService = (typeof PN_SERVICES)[number];

export function serviceOf({ frameId, message }: Frame): PnService {
  if (isCyclic(frameId)) return "Cyclic";
  if (message?.type === "alarm") return "Alarm";
  if (message?.type === "dcp") return DCP_SERVICES[message.service as keyof typeof DCP_SERVICES] ?? "RT";
  if (message?.type === "rpc")
    return (message.whole && OPERATIONS[message.header.operation as keyof typeof OPERATIONS]) || "RPC";
  if (frameId === ABSENT) return "RPC";
  return frameId <= LAST_SYNC_ID || (frameId >= FIRST_PTCP_ID && frameId <= LAST_PTCP_ID) ? "PTCP" : "RT";
}
