import { type CaptureEvent, type CaptureInfo, captureInfo } from "../capture.js";
import type { ReadOptions } from "../readers/format.js";
import { channelsToTry, checkSampling, coarseSamplingNote } from "./choose-line.js";
import { LineSearch } from "./line-search.js";
import { type LogicRecording, reachedBy } from "./recording.js";
import { StreamDecoder } from "./stream-decoder.js";

export interface StreamListener {
  note(text: string): void;
  /** Why no bus has been found so far; null when it has been found. */
  problem?(text: string | null): void;
}

export interface StreamOptions extends ReadOptions {
  /** If the levels end without any telegram, decode nothing. Without this, the most likely channel is decoded. */
  readonly needsTelegrams?: boolean;
}

/** Describes the capture that `streamEvents` gives. Throws if the options do not fit the recording. */
export function streamInfo(
  name: string,
  recording: LogicRecording,
  { baud = null, channel }: ReadOptions,
): CaptureInfo {
  channelsToTry(name, recording.channels, channel);
  if (baud !== null) checkSampling(name, recording.sampleNs, baud);
  return captureInfo(recording.source, { stamping: "start-bit", baud, seesParity: true });
}

/** Decodes levels as they come, playing them only once. They wait in memory until the bus has been found. */
export async function* streamEvents(
  name: string,
  recording: LogicRecording,
  options: StreamOptions,
  listener: StreamListener,
): AsyncGenerator<CaptureEvent> {
  const search = new LineSearch(name, recording, options);
  const notes: string[] = [];
  const rates = new Set<number>();
  let decoder: StreamDecoder | undefined;
  let reachedNs = 0;

  async function* begin(): AsyncGenerator<CaptureEvent, StreamDecoder> {
    const choice = await search.choose(reachedNs, notes);
    const [waveform] = search.waveforms.filter(({ channel }) => channel === choice.channel);
    const atNs = Math.round(waveform.timesNs[0]);
    recording.keepOnly?.(waveform);
    rates.add(choice.baud);
    for (const text of notes.splice(0)) listener.note(text);
    if (search.problem !== null) listener.problem?.(null);
    if (waveform.dropped > 0) yield { type: "gap", atNs, reason: "rate-search" };
    if (!choice.fixed) yield { type: "rate", atNs, baud: choice.baud };
    return new StreamDecoder(waveform, choice);
  }

  function withRateNotes(events: CaptureEvent[]): CaptureEvent[] {
    for (const event of events) {
      if (event.type !== "rate" || rates.has(event.baud)) continue;
      rates.add(event.baud);
      const coarse = coarseSamplingNote(recording.sampleNs, event.baud);
      if (coarse !== null) listener.note(coarse);
    }
    return events;
  }

  for await (const step of recording.play(search.waveforms, notes)) {
    reachedNs = reachedBy(step);
    if (decoder === undefined && (await search.advance(reachedNs))) decoder = yield* begin();
    if (decoder === undefined) {
      if (search.problem !== null) listener.problem?.(search.problem);
      continue;
    }
    yield* withRateNotes(decoder.advance(reachedNs));
    for (const other of search.waveforms)
      if (other !== decoder.waveform) other.dropBefore(other.dropped + other.length);
  }
  if (decoder === undefined) {
    await search.scan(reachedNs);
    if (options.needsTelegrams && !search.sawTelegrams) return;
    decoder = yield* begin();
  }
  yield* withRateNotes(decoder.end(reachedNs));
  for (const text of notes) listener.note(text);
}
