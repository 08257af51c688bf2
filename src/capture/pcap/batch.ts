import { CHUNK_BYTES } from "../chunk-builder.js";

/** A flag of an entry that is no packet: the tap says that it dropped packets here. */
export const OVERFLOW = 0x40;
/** A flag of a packet that came after later ones had been passed on. */
export const TOO_LATE = 0x80;

/** A stamp, an offset, a number and the flags. */
const INDEX_BYTES = 17;

/** Some packets with what is known of each. All of it lies in one buffer, which can be stored as it is. */
export class Batch {
  readonly stampsNs: Float64Array;
  readonly offsets: Uint32Array;
  /** Each packet's place in the file, as Wireshark counts it. */
  readonly numbers: Uint32Array;
  /** The error bits for the packet's last byte, OVERFLOW and TOO_LATE. */
  readonly flags: Uint8Array;
  readonly bytes: Uint8Array;

  constructor(
    readonly buffer: ArrayBuffer,
    readonly count: number,
  ) {
    this.stampsNs = new Float64Array(buffer, 0, count);
    this.offsets = new Uint32Array(buffer, 8 * count, count);
    this.numbers = new Uint32Array(buffer, 12 * count, count);
    this.flags = new Uint8Array(buffer, 16 * count, count);
    this.bytes = new Uint8Array(buffer, INDEX_BYTES * count);
  }

  static sized(count: number, bytes: number): Batch {
    return new Batch(new ArrayBuffer(INDEX_BYTES * count + bytes), count);
  }

  /** Where a packet's bytes start. One past the last packet, that is the end of all bytes. */
  startOf(index: number): number {
    return index < this.count ? this.offsets[index] : this.bytes.length;
  }

  packet(index: number): Uint8Array {
    return this.bytes.subarray(this.offsets[index], this.startOf(index + 1));
  }

  /** How many packets of a sorted batch come before this one. Packets with the same stamp keep the file's order. */
  countBefore(ns: number, number: number): number {
    let [low, high] = [0, this.count];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.stampsNs[middle] - ns || this.numbers[middle] - number) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  part(from: number, to: number = this.count): Batch {
    if (to - from === this.count) return this;
    const part = Batch.sized(to - from, this.startOf(to) - this.startOf(from));
    part.copy(0, 0, this, from, to);
    return part;
  }

  followedBy(other: Batch): Batch {
    const both = Batch.sized(this.count + other.count, this.bytes.length + other.bytes.length);
    both.copy(0, 0, this, 0, this.count);
    both.copy(this.count, this.bytes.length, other, 0, other.count);
    return both;
  }

  /** Both batches must be sorted. */
  mergedWith(other: Batch): Batch {
    const both = Batch.sized(this.count + other.count, this.bytes.length + other.bytes.length);
    for (let own = 0, theirs = 0, at = 0; own + theirs < both.count; ) {
      const isOwn =
        theirs === other.count ||
        (own < this.count &&
          (this.stampsNs[own] - other.stampsNs[theirs] || this.numbers[own] - other.numbers[theirs]) < 0);
      const index = own + theirs;
      at = isOwn ? both.copy(index, at, this, own, ++own) : both.copy(index, at, other, theirs, ++theirs);
    }
    return both;
  }

  /** Copies packets to `index`, and their bytes to `at`. Returns where their bytes end. */
  private copy(index: number, at: number, source: Batch, from: number, to: number): number {
    const start = source.startOf(from);
    const end = source.startOf(to);
    for (let own = index, theirs = from; theirs < to; own++, theirs++) {
      this.stampsNs[own] = source.stampsNs[theirs];
      this.offsets[own] = source.offsets[theirs] - start + at;
      this.numbers[own] = source.numbers[theirs];
      this.flags[own] = source.flags[theirs];
    }
    this.bytes.set(source.bytes.subarray(start, end), at);
    return at + end - start;
  }
}

export class BatchBuilder {
  count = 0;
  private length = 0;
  private room = Batch.sized(0, 0);
  private view = new DataView(this.room.buffer);

  get full(): boolean {
    return this.length + this.count >= CHUNK_BYTES;
  }

  add(source: DataView, from: number, length: number, stampNs: number, number: number, flags: number): void {
    if (this.count === this.room.count || this.length + length > this.room.bytes.length) this.grow(length);
    const { room, view } = this;
    const index = this.count++;
    let at = this.length;
    room.stampsNs[index] = stampNs;
    room.offsets[index] = at;
    room.numbers[index] = number;
    room.flags[index] = flags;
    this.length = at + length;
    // For a packet's few bytes, a loop over words is quicker than making a view.
    const end = from + length;
    let next = from;
    for (; next + 4 <= end; next += 4, at += 4) view.setInt32(at, source.getInt32(next, true), true);
    for (; next < end; next++, at++) view.setUint8(at, source.getUint8(next));
  }

  /** Returns the collected batch, and starts a new one. */
  take(): Batch {
    const batch = this.copyInto(Batch.sized(this.count, this.length));
    this.count = 0;
    this.length = 0;
    return batch;
  }

  private grow(length: number): void {
    const { room } = this;
    const count = Math.max(room.count, 2 * (this.count + 1));
    this.room = this.copyInto(Batch.sized(count, Math.max(room.bytes.length, 2 * (this.length + length))));
    this.view = new DataView(this.room.buffer, this.room.bytes.byteOffset);
  }

  private copyInto(batch: Batch): Batch {
    const { room, count } = this;
    batch.stampsNs.set(room.stampsNs.subarray(0, count));
    batch.offsets.set(room.offsets.subarray(0, count));
    batch.numbers.set(room.numbers.subarray(0, count));
    batch.flags.set(room.flags.subarray(0, count));
    batch.bytes.set(room.bytes.subarray(0, this.length));
    return batch;
  }
}
