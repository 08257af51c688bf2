export interface Channel {
  /** As the analyzer counts them, from 0. */
  readonly number: number;
  readonly name: string;
  /** Where the file keeps it: a bit, a column or a place in a list. */
  readonly slot: number;
}

/** The edges of one channel that are still to be decoded. */
export class Waveform {
  timesNs = new Float64Array(64);
  length = 0;
  /** How many edges came before those that are held. */
  dropped = 0;
  /** The level after the last edge; -1 before the first sample. */
  private level = -1;

  constructor(readonly channel: Channel) {}

  set(level: number, atNs: number): void {
    if (level === this.level) return;
    if (this.level >= 0) {
      if (this.length === this.timesNs.length) {
        const larger = new Float64Array(2 * this.length);
        larger.set(this.timesNs);
        this.timesNs = larger;
      }
      this.timesNs[this.length++] = atNs;
    }
    this.level = level;
  }

  /** The next level that is set makes no edge. All held edges must have been decoded. */
  forgetLevel(): void {
    this.dropped += this.length;
    this.length = 0;
    this.level = -1;
  }

  levelAfter(edge: number): number {
    return (this.level ^ (this.length - 1 - edge)) & 1;
  }

  /**
   * Drops the edges before `edge`, which is counted from the start. One of them is kept, to show how long the line was
   * idle.
   */
  dropBefore(edge: number): void {
    const count = edge - 1 - this.dropped;
    if (count <= 0) return;
    this.timesNs.copyWithin(0, count, this.length);
    this.length -= count;
    this.dropped += count;
  }

  /** A copy of the last `count` edges. */
  tail(count: number): Waveform {
    const copy = new Waveform(this.channel);
    copy.timesNs = this.timesNs.slice(Math.max(0, this.length - count), this.length);
    copy.length = copy.timesNs.length;
    copy.level = this.level;
    return copy;
  }
}
