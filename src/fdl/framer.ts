import { type CaptureInfo, type Chunk, TRUNCATED } from "../capture/capture.js";
import type { Cut, Framing, ItemSink } from "../capture/item.js";
import { bitNsAt, CHARACTER_BITS } from "../capture/rates.js";
import type { FdlItem } from "./item.js";
import { Splitter, type StreamState } from "./splitter.js";
import { MAX_TELEGRAM_BYTES } from "./structure.js";
import { Timestamper } from "./timestamper.js";
import { isWholeTelegram } from "./whole-telegram.js";
import { WireWindow } from "./wire-window.js";

const DRIVER_BUFFER_BYTES = 4096;

/** Turns chunks into items with times. Every byte of the chunks is in exactly one item, in the same order. */
export class Framer implements Framing {
  private readonly window: WireWindow;
  private readonly splitter: Splitter;
  private readonly timestamper: Timestamper;
  private count = 0;
  /** Until this time, damage may only mean that the driver dropped bytes while the recorder was blocked. */
  private overrunUntilNs = Number.NEGATIVE_INFINITY;
  private cut: Cut = "anywhere";
  /** How many more bytes can be the rest of a telegram that began before the capture did. */
  private firstFragmentBytes = MAX_TELEGRAM_BYTES;

  constructor(private readonly info: CaptureInfo) {
    this.window = new WireWindow(info.stamping);
    this.window.bitNs = bitNsAt(info.baud);
    this.splitter = new Splitter(this.window);
    this.timestamper = new Timestamper(this.window, info);
  }

  push(chunk: Chunk, sink: ItemSink<FdlItem>): void {
    const { window } = this;
    const firstPiece = window.append(chunk);
    if (this.info.stamping === "arrival") {
      for (let piece = firstPiece; piece < window.stampsNs.length; piece++) {
        this.drain(window.starts[piece + 1], "open", sink);
      }
    } else {
      this.drain(window.bytes.length, "open", sink);
    }
    window.compact();
  }

  idle(sink: ItemSink<FdlItem>): void {
    this.drain(this.window.bytes.length, "idle", sink);
  }

  close(sink: ItemSink<FdlItem>, cut: Cut = "anywhere"): void {
    const clean = cut === "between items";
    this.cut = cut;
    this.drain(this.window.bytes.length, "closed", sink);
    this.firstFragmentBytes = clean ? 0 : MAX_TELEGRAM_BYTES;
    this.splitter.resetAfterGap(clean);
    this.timestamper.forgetPrevious();
  }

  flush(sink: ItemSink<FdlItem>): void {
    this.cut = "between items";
    this.drain(this.window.bytes.length, "closed", sink);
  }

  setRate(baud: number): void {
    this.window.bitNs = bitNsAt(baud);
  }

  noteStall(atNs: number, durationNs: number): void {
    const untilNs = this.timestamper.noteStall(atNs, durationNs);
    if (durationNs > DRIVER_BUFFER_BYTES * CHARACTER_BITS * this.window.bitNs) this.overrunUntilNs = untilNs;
  }

  private drain(end: number, stream: StreamState, sink: ItemSink<FdlItem>): void {
    const { stamping } = this.info;
    const withoutTimes: FdlItem[] = [];
    for (let item = this.splitter.next(end, stream); item !== null; item = this.splitter.next(end, stream)) {
      item.n = ++this.count;
      if (item.damage === null) this.firstFragmentBytes = 0;
      else item.fragment = this.isFragment(item, stream === "closed" && this.window.position === end);
      if (stamping === "arrival") {
        withoutTimes.push(item);
      } else {
        if (stamping !== "none") this.timestamper.fromStart(item);
        sink.item(item);
      }
    }
    if (withoutTimes.length > 0) this.timestamper.fromArrival(withoutTimes, end);
    for (const item of withoutTimes) {
      if (item.damage !== null && item.startNs - item.uncertaintyNs <= this.overrunUntilNs) item.fragment = true;
      sink.item(item);
    }
  }

  private isFragment(item: FdlItem, isLast: boolean): boolean {
    // A source that delivers packets always marks a telegram that it has cut.
    if (this.info.stamping === "packet") return item.errors?.at(-1) === TRUNCATED;
    // Data that looks like a header splits the rest of the first telegram into several items.
    const goesOn = item.damage === "cut short" && !this.window.breaksAt(item.offset);
    const isFirstFragment =
      item.length < this.firstFragmentBytes &&
      (this.firstFragmentBytes === MAX_TELEGRAM_BYTES ? !isWholeTelegram(item, isLast) : goesOn);
    this.firstFragmentBytes = isFirstFragment ? this.firstFragmentBytes - item.length : 0;
    return (
      isFirstFragment ||
      (isLast && (this.cut === "new rate" || (this.cut === "anywhere" && item.damage === "cut short")))
    );
  }
}
