import { type Capture, type CaptureEvent, captureInfo } from "../capture.js";
import type { Input } from "../input.js";
import { bitNsAt } from "../rates.js";
import type { Head, ReadOptions } from "../readers/format.js";
import { chooseLine, coarseSamplingNote, type LineChoice } from "./choose-line.js";
import { EventSink } from "./event-sink.js";
import { LineDecoder } from "./line-decoder.js";
import { type LogicRecording, type OpenRecording, reachedBy } from "./recording.js";
import { SeekableFile } from "./seekable-file.js";
import { TimeSlice } from "./time-slice.js";
import { Waveform } from "./waveform.js";

async function* eventsOf(
  recording: LogicRecording,
  choice: LineChoice,
  notes: string[],
  close?: () => Promise<void>,
): AsyncGenerator<CaptureEvent> {
  const timeSlice = new TimeSlice();
  const waveform = new Waveform(choice.channel);
  const sink = new EventSink(bitNsAt(choice.baud));
  const decoder = new LineDecoder(waveform, choice, sink);

  async function* decode(endNs: number | null): AsyncGenerator<CaptureEvent> {
    while (decoder.step(endNs)) if (timeSlice.isUsedUp) await timeSlice.pause();
    waveform.dropBefore(decoder.position);
    sink.flush();
    for (const event of sink.events.splice(0)) {
      if (timeSlice.isUsedUp) await timeSlice.pause();
      yield event;
    }
    if (timeSlice.isUsedUp) await timeSlice.pause();
  }

  async function* finish(endNs: number): AsyncGenerator<CaptureEvent> {
    yield* decode(endNs);
    // The logic analyzer recorded beyond the last character. The tick shows that the bus was silent until then.
    if (sink.nextNs > Number.NEGATIVE_INFINITY && endNs > sink.nextNs) yield { type: "tick", atNs: Math.round(endNs) };
  }

  try {
    let reachedNs = 0;
    for await (const step of recording.play([waveform], notes)) {
      reachedNs = reachedBy(step);
      if (typeof step === "number") {
        yield* decode(null);
        continue;
      }
      yield* finish(reachedNs);
      yield { type: "gap", atNs: Math.round(reachedNs), reason: "not-recorded" };
      waveform.forgetLevel();
    }
    yield* finish(reachedNs);
    sink.rates.delete(choice.baud);
    notes.push(...[...sink.rates].flatMap((baud) => coarseSamplingNote(recording.sampleNs, baud) ?? []));
  } finally {
    await close?.();
  }
}

/**
 * Reads a recording of levels twice: its start to find the bus, and then all of the channel that carries it. `close` is
 * called after the last event.
 */
export async function readRecording(
  name: string,
  recording: LogicRecording,
  options: ReadOptions,
  notes: string[],
  close?: () => Promise<void>,
): Promise<Capture> {
  const choice = await chooseLine(name, recording, options, notes);
  const info = captureInfo(recording.source, {
    stamping: "start-bit",
    baud: choice.baud,
    ...recording.start,
    seesParity: true,
  });
  return { info, events: eventsOf(recording, choice, notes, close), notes, progress: () => recording.progress() };
}

/** Reads a recording that is in one file. */
export async function readLevels(
  input: Input,
  head: Head,
  options: ReadOptions,
  open: OpenRecording,
): Promise<Capture> {
  const file = await SeekableFile.of(input);
  try {
    const notes: string[] = [];
    return await readRecording(input.name, await open(file, head, notes, options), options, notes, () => file.close());
  } catch (error) {
    await file.close();
    throw error;
  }
}
