import { PROFIBUS_RATES } from "../rates.js";
import { LineDecoder, type LineSink } from "./line-decoder.js";
import { type Measurement, measureLine } from "./measured-rate.js";
import { type LogicRecording, reachedBy } from "./recording.js";
import { TimeSlice } from "./time-slice.js";
import { FULL_SCORE, WINDOW_EDGES } from "./uart.js";
import type { Channel } from "./waveform.js";
import { Waveform } from "./waveform.js";

/** The scan ends when one channel has shown this many telegrams. */
const SCANNED_TELEGRAMS = 500;

/** One channel in one polarity that gives telegrams. */
export interface Candidate {
  readonly channel: Channel;
  readonly inverted: boolean;
  /** The rate of its first telegrams. */
  readonly baud: number;
  readonly score: number;
}

export interface ChannelScan {
  /** The best first. */
  readonly candidates: readonly Candidate[];
  /**
   * Filled only if there are no candidates: the channels that have pulses. The one that looks most like a serial line
   * is first.
   */
  readonly measured: readonly (Measurement & { readonly channel: Channel })[];
}

class DecodeAttempt implements LineSink {
  readonly decoder: LineDecoder;
  private readonly telegrams: { score: number; startNs: number; baud: number }[] = [];

  constructor(
    readonly waveform: Waveform,
    private readonly inverted: boolean,
    baud: number | null,
  ) {
    this.decoder = new LineDecoder(waveform, { baud: baud ?? PROFIBUS_RATES[0], inverted, fixed: baud !== null }, this);
  }

  get doneNs(): number {
    return this.telegrams[SCANNED_TELEGRAMS - 1]?.startNs ?? Number.POSITIVE_INFINITY;
  }

  telegram(score: number, startNs: number, baud: number): void {
    if (this.telegrams.length < SCANNED_TELEGRAMS) this.telegrams.push({ score, startNs, baud });
  }

  candidate(untilNs: number): Candidate[] {
    let total = 0;
    let firstBaud: number | null = null;
    for (const { score, startNs, baud } of this.telegrams) {
      if (startNs <= untilNs) total += score;
      if (total >= FULL_SCORE) firstBaud ??= baud;
    }
    if (firstBaud === null) return [];
    return [{ channel: this.waveform.channel, inverted: this.inverted, baud: firstBaud, score: total }];
  }
}

/**
 * Decodes the start of each channel in both polarities, and compares them over the same period. So the channel with the
 * whole bus ranks above a channel that has only one station's telegrams.
 */
export async function scanChannels(
  recording: LogicRecording,
  channels: readonly Channel[],
  baud: number | null,
): Promise<ChannelScan> {
  const timeSlice = new TimeSlice();
  const attempts = new Map<Waveform, DecodeAttempt[]>();
  const samples = new Map<Channel, Waveform>();
  let untilNs = Number.POSITIVE_INFINITY;

  async function advance(waveform: Waveform, endNs: number | null): Promise<void> {
    if (waveform.length < (endNs === null ? WINDOW_EDGES : 1)) return;
    if (!samples.has(waveform.channel)) samples.set(waveform.channel, waveform.tail(WINDOW_EDGES));
    const pair = attempts.get(waveform) ?? [false, true].map((inverted) => new DecodeAttempt(waveform, inverted, baud));
    attempts.set(waveform, pair);
    for (const attempt of pair) {
      while (attempt.decoder.step(endNs)) if (timeSlice.isUsedUp) await timeSlice.pause();
      untilNs = Math.min(untilNs, attempt.doneNs);
    }
    waveform.dropBefore(Math.min(...pair.map((attempt) => attempt.decoder.position)));
  }

  for (const group of recording.storesChannelsApart ? channels.map((channel) => [channel]) : [channels]) {
    const waveforms = group.map((channel) => new Waveform(channel));
    let reachedNs = 0;
    for await (const step of recording.play(waveforms, [])) {
      reachedNs = reachedBy(step);
      for (const waveform of waveforms) await advance(waveform, null);
      if (reachedNs > untilNs) break;
      if (timeSlice.isUsedUp) await timeSlice.pause();
    }
    for (const waveform of waveforms) await advance(waveform, reachedNs);
  }

  const candidates = [...attempts.values()]
    .flat()
    .flatMap((attempt) => attempt.candidate(untilNs))
    .sort((a, b) => b.score - a.score || Number(a.inverted) - Number(b.inverted) || a.channel.slot - b.channel.slot);
  const measured: ChannelScan["measured"][number][] = [];
  for (const [channel, sample] of candidates.length > 0 ? [] : samples) {
    const measurement = measureLine(sample);
    if (measurement) measured.push({ ...measurement, channel });
    if (timeSlice.isUsedUp) await timeSlice.pause();
  }
  return { candidates, measured: measured.sort((a, b) => b.goodCharacters - a.goodCharacters) };
}
