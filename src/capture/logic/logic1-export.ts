import { DptapError } from "../../base/errors.js";
import { NS_PER_S } from "../../base/wording.js";
import { UNKNOWN_START } from "../capture.js";
import type { Input } from "../input.js";
import type { Head, ReadOptions } from "../readers/format.js";
import { logic1WordBytes, SAMPLE_NUMBER_BYTES } from "./logic1-layout.js";
import { CUT_SHORT, type LogicRecording, namedChannel } from "./recording.js";
import type { SeekableFile } from "./seekable-file.js";
import { u64 } from "./zip.js";
import { bufferOf } from "./zip-names.js";

/** Saleae's analyzers have up to 16 channels, whatever the size of the word. */
const MAX_LEVEL_BYTES = 2;

/** The binary export of Saleae Logic 1 that has one record for each change. */
export function openLogic1Export(
  file: SeekableFile,
  head: Head,
  _: string[],
  { sampleHz }: ReadOptions,
): LogicRecording {
  const wordBytes = logic1WordBytes(head.bytes);
  if (wordBytes === null) throw new DptapError(`${file.name} is not a binary export of changes from Saleae Logic 1`);
  if (sampleHz === undefined)
    throw new DptapError(
      `${file.name} is a binary export of Saleae Logic 1, which does not hold its sample rate; give that, as in --samplerate 24M`,
    );
  const sampleNs = NS_PER_S / sampleHz;
  const size = SAMPLE_NUMBER_BYTES + wordBytes;
  const levelBytes = Math.min(MAX_LEVEL_BYTES, wordBytes);
  let input: Input | null = null;
  return {
    source: "logic analyzer, Saleae Logic 1 binary export",
    channels: Array.from({ length: 8 * levelBytes }, (_, bit) => namedChannel(`Channel ${bit}`, bit)),
    sampleNs,
    start: UNKNOWN_START,
    progress: () => input?.progress() ?? null,
    async *play(waveforms, notes) {
      input = file.fromStart();
      let lastSample = 0;
      let bytes = bufferOf(await input.peek(size));
      for (; bytes.length >= size; bytes = bufferOf(await input.peek(size))) {
        const end = bytes.length - (bytes.length % size);
        for (let at = 0; at < end; at += size) {
          const sample = u64(bytes, at);
          if (sample < lastSample)
            throw new DptapError(`the sample numbers in ${file.name} go backward; export it again`);
          lastSample = sample;
          const levels = bytes.readUIntLE(at + SAMPLE_NUMBER_BYTES, levelBytes);
          for (const waveform of waveforms) waveform.set((levels >> waveform.channel.slot) & 1, sample * sampleNs);
        }
        input.skip(end);
        yield lastSample * sampleNs;
      }
      if (bytes.length > 0) notes.push(CUT_SHORT);
    },
  };
}
