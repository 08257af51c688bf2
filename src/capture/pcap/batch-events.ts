import { counted, duration, NS_PER_MS } from "../../base/wording.js";
import { type CaptureEvent, type Chunk, TRUNCATED } from "../capture.js";
import { type Batch, OVERFLOW, TOO_LATE } from "./batch.js";
import type { Period } from "./time-order.js";

/** Turns sorted batches into a capture's events. Their stamps run on where the clock was set back. */
export class BatchEvents {
  /** The wall-clock time of stamp 0 in the first period. */
  startUnixMs: number | null = null;
  private period: Period | null = null;
  private shiftNs = 0;
  private lastNs = 0;
  private passed = 0;
  private highestNumber = 0;
  private readonly counts = { moved: 0, tooLate: 0, truncated: 0, overflows: 0, clockSteps: 0 };
  private firstStep = "";

  constructor(private readonly isEthernet: boolean) {}

  *of(period: Period, batch: Batch): Generator<CaptureEvent> {
    if (period !== this.period && this.period !== null) yield* this.stepBack(batch);
    if (period !== this.period) this.highestNumber = 0;
    this.period = period;
    const isPlain = this.inspect(batch);
    const { stampsNs, flags, count } = batch;
    let from = 0;
    for (let index = 0; !isPlain && index < count; index++) {
      if ((flags[index] & (OVERFLOW | TOO_LATE)) === 0) continue;
      if (index > from) yield this.chunkOf(batch.part(from, index));
      from = index + 1;
      const atNs = stampsNs[index];
      if (flags[index] & OVERFLOW) {
        this.counts.overflows++;
        yield { type: "gap", atNs, reason: "tap-overflow" };
        continue;
      }
      this.counts.tooLate++;
      if (index === 0 || (flags[index - 1] & TOO_LATE) === 0) yield { type: "gap", atNs, reason: "out-of-order" };
      yield this.chunkOf(batch.part(index, from));
      yield { type: "gap", atNs, reason: "out-of-order" };
    }
    if (from < count) yield this.chunkOf(batch.part(from), isPlain);
  }

  /** `restamped` packets kept their place, and were given the stamp of the packet before them. */
  notes(restamped: number): string[] {
    const { moved, tooLate, truncated, overflows, clockSteps } = this.counts;
    const numbers = this.isEthernet ? "pn.packet is Wireshark's number" : "is not Wireshark's number";
    return [
      moved > 0 &&
        `the packets are not in time order, so ${counted(moved, "packet")} had to be moved; n counts in time order, and ${numbers}`,
      restamped > 0 &&
        `${counted(restamped, "packet")} had a stamp slightly before that of the packet ahead; the file's order was kept`,
      tooLate > 0 &&
        `${counted(tooLate, "packet")} came too late to be put in time order, so findings near them may be wrong; save the capture, and sort it with Wireshark's reordercap`,
      clockSteps > 0 &&
        `the stamps go back ${this.firstStep}${clockSteps > 1 ? `, and in ${counted(clockSteps - 1, "more place")}` : ""}, as when the clock is set or files are appended; t runs on, and nothing is concluded across such a step`,
      overflows > 0 && "the tap reports that its buffer overflowed, so packets are missing",
      truncated > 0 &&
        `the capture's snap length cut off the end of ${counted(truncated, "packet")}; capture whole packets, as with tcpdump -s 0`,
    ].filter((note) => note !== false);
  }

  private *stepBack({ stampsNs, numbers }: Batch): Generator<CaptureEvent> {
    const atNs = this.lastNs;
    const shiftNs = atNs - stampsNs[0];
    if (this.counts.clockSteps++ === 0)
      this.firstStep = `by ${duration(Math.abs(shiftNs - this.shiftNs))} at packet ${numbers[0]}`;
    this.shiftNs = shiftNs;
    yield { type: "gap", atNs, reason: "clock-set-back" };
    if (this.startUnixMs !== null) yield { type: "clock", atNs, startUnixMs: this.startUnixMs - shiftNs / NS_PER_MS };
  }

  /** Shifts the stamps, and counts the packets that were moved. Returns whether no packet has a flag. */
  private inspect({ stampsNs, numbers, flags, count }: Batch): boolean {
    const { shiftNs } = this;
    let { highestNumber } = this;
    let allFlags = 0;
    let overtaken = 0;
    for (let index = 0; index < count; index++) {
      allFlags |= flags[index];
      if (numbers[index] > highestNumber) highestNumber = numbers[index];
      else overtaken++;
    }
    if (shiftNs !== 0) for (let index = 0; index < count; index++) stampsNs[index] += shiftNs;
    this.counts.moved += overtaken;
    this.highestNumber = highestNumber;
    this.lastNs = stampsNs[count - 1];
    return allFlags === 0;
  }

  private chunkOf(batch: Batch, isPlain: boolean = false): Chunk {
    const { bytes, offsets, stampsNs, numbers, flags, count } = batch;
    let errors: Uint8Array | null = null;
    for (let index = 0; !isPlain && index < count; index++) {
      const error = flags[index] & ~TOO_LATE;
      if (error === 0) continue;
      errors ??= new Uint8Array(bytes.length);
      errors[batch.startOf(index + 1) - 1] = error;
      if (error === TRUNCATED) this.counts.truncated++;
    }
    const chunk: Chunk = { type: "chunk", bytes, offsets, stampsNs, errors };
    const first = this.passed + 1;
    this.passed += count;
    const isRenumbered = this.isEthernet && numbers.some((number, index) => number !== first + index);
    return isRenumbered ? { ...chunk, packetNumbers: numbers } : chunk;
  }
}
