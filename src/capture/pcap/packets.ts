import { counted } from "../../base/wording.js";

export const LINK_ETHERNET = 1;
export const LINK_USER0 = 147;
export const LINK_PROFIBUS = 257;

/** Much larger than any real frame or block of options. */
export const MAX_BLOCK_BYTES = 16 << 20;

export interface Interface {
  /** Counts from 0, as in Wireshark. */
  readonly id: number;
  readonly linkType: number;
  /** The length of the check sequence that ends each packet, where the file says so. */
  readonly fcsBytes: number;
  readonly baud: number | null;
  /** How late a stamp may be, where the file says so. */
  readonly latencyNs: number | null;
  /** Its packets carry no times. */
  readonly untimed: boolean;
}

const NO_INTERFACE: Interface = { id: -1, linkType: -1, fcsBytes: 0, baud: null, latencyNs: null, untimed: true };

/** The same object is reused for every packet. */
export class Packet {
  on = NO_INTERFACE;
  /** Unix time. */
  seconds = 0;
  ns = 0;
  view: DataView = new DataView(new ArrayBuffer(0));
  at = 0;
  length = 0;
  /** How many more bytes it had than the capture holds. */
  missing = 0;
  /** BAD_FRAME or OVERFLOW, if its wrapping says so. */
  flags = 0;
}

export function bytesOf({ view, at, length }: Packet): Uint8Array {
  return new Uint8Array(view.buffer, view.byteOffset + at, length);
}

/** What a link type puts around an Ethernet frame. */
export interface Wrapping {
  /** Narrows the packet to its frame. Returns false if it gives none. */
  unwrap(packet: Packet): boolean;
  /** No more packets will come. */
  end?(): void;
}

/** Counts the packets that give no frame, by the words that describe them. */
export class LeftOut {
  private readonly counts = new Map<string, number>();

  add(kind: string, count: number = 1): false {
    this.counts.set(kind, (this.counts.get(kind) ?? 0) + count);
    return false;
  }

  notes(): string[] {
    return [...this.counts].map(([kind, count]) => `left out ${counted(count, "packet")} ${kind}`);
  }
}

/** The layout of one kind of file, as a sequence of blocks. */
export interface Container {
  /** The number of bytes needed to find a block's length. */
  readonly headBytes: number;
  /** The whole length of the block that starts here; null if there cannot be one. */
  blockLength(view: DataView, at: number): number | null;
  /** Returns whether the block holds a packet, which is then in `packet`. */
  read(view: DataView, at: number, length: number, packet: Packet): boolean;
  /** The link types that the file has declared so far. */
  readonly interfaces: readonly Interface[];
}

/** What our own pcapng files say in an interface's comment. */
export const NO_TIMES_COMMENT = "dptap: the capture has no times";
export const LATENCY_COMMENT = "dptap: times may be late by this many ns: ";
