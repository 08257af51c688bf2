import { NS_PER_MS } from "../../base/wording.js";

/** How often held packets are looked at while nothing arrives. */
const POLL_MS = 50;
/** How long live packets are held back: if they are expected to be in order, and if they are not. */
const SHORT_DELAY_MS = 50;
const LONG_DELAY_MS = 2000;
/** Another pipe counts as live after this wait, if its stamps run at about the speed of the clock. */
const PATIENCE_MS = 3000;
const MAX_LIVE_SPEED = 2;

/**
 * Limits how long the packets of a live pipe are held back. Only the time spent waiting for the pipe counts, so a file
 * that is piped in is sorted like any file.
 */
export class Pace {
  private waitedMs = 0;
  /** How many packets had arrived after how much waiting, the oldest first. */
  private readonly arrivals: { readonly waitedMs: number; packets: number }[] = [];
  private due = 0;

  constructor(public isLive: boolean) {}

  /** Whether `reading` has finished after a short wait. */
  async arrives(reading: Promise<unknown>): Promise<boolean> {
    const startMs = performance.now();
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<boolean>((resolve) => {
      timer = setTimeout(resolve, POLL_MS, false);
    });
    try {
      return await Promise.race([reading.then(() => true), timeout]);
    } finally {
      clearTimeout(timer);
      this.waitedMs += Math.min(POLL_MS, performance.now() - startMs);
    }
  }

  /** The number of the last packet that has waited long enough. `spanNs` is the time that all packets so far cover. */
  duePacket(packets: number, spanNs: number, expectsDisorder: boolean): number {
    const { arrivals, waitedMs } = this;
    this.isLive ||= waitedMs > PATIENCE_MS && spanNs / NS_PER_MS < MAX_LIVE_SPEED * waitedMs;
    const last = arrivals.at(-1);
    if (last !== undefined && waitedMs - last.waitedMs < POLL_MS / 5) last.packets = packets;
    else arrivals.push({ waitedMs, packets });
    const untilMs = waitedMs - (expectsDisorder ? LONG_DELAY_MS : SHORT_DELAY_MS);
    while (arrivals[0].waitedMs < untilMs) this.due = arrivals.shift()?.packets ?? this.due;
    return this.isLive ? this.due : 0;
  }
}
