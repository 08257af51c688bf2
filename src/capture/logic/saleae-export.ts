import { startsWithText } from "../../base/bytes.js";
import { DptapError } from "../../base/errors.js";
import { NS_PER_S } from "../../base/wording.js";
import { UNKNOWN_START } from "../capture.js";
import { CHUNK_BYTES } from "../chunk-builder.js";
import type { Input } from "../input.js";
import { CUT_SHORT, type LogicRecording, namedChannel } from "./recording.js";
import { EXPORT_CSV, exportedChannel, SALEAE_MAGIC } from "./saleae-names.js";
import type { SeekableFile } from "./seekable-file.js";
import type { Waveform } from "./waveform.js";
import { u64 } from "./zip.js";
import { bufferOf } from "./zip-names.js";

// The layout is from Saleae's support articles on the binary export format, versions 0 and 1.
const HEADER_BYTES = 16;
const TYPE = { digital: 0, analog: 1 };
const TIME_BYTES = 8;
/** The first level, the times of the start and the end, and the number of edges. Version 1 adds the sample rate. */
const STRETCH_HEADER_BYTES = [28, 36];
const MAX_SECONDS = 1e8;
/** Two stretches that are no further apart than this follow each other directly. */
const SEAMLESS_SAMPLES = 1.5;

/** The file of one channel. */
export interface ExportFile {
  readonly name: string;
  open(): Input | Promise<Input>;
}

/** A time without a break in the recording. Saleae calls it a chunk. */
interface Stretch {
  readonly level: number;
  readonly sampleNs: number | null;
  readonly beginNs: number;
  readonly endNs: number;
  readonly edges: number;
}

function damaged({ name }: Input): DptapError {
  return new DptapError(`${name} is a Saleae binary export with impossible times; export it again`);
}

/** Null if the input ends first. */
async function take(input: Input, length: number): Promise<Buffer | null> {
  const bytes = await input.peek(length);
  if (bytes.length < length) return null;
  input.skip(length);
  return bufferOf(bytes);
}

/** Throws unless it is a digital export that can be read. */
async function readVersion(input: Input): Promise<number> {
  const { name } = input;
  const header = await take(input, HEADER_BYTES);
  if (header === null || !startsWithText(header, SALEAE_MAGIC))
    throw new DptapError(`${name} does not start with the header of a Saleae binary export; export it again`);
  const [version, type] = [header.readInt32LE(8), header.readInt32LE(12)];
  if (type === TYPE.analog)
    throw new DptapError(`${name} is a Saleae export of an analog channel; export the digital channel, and open that`);
  if (type !== TYPE.digital)
    throw new DptapError(`${name} is one of Saleae's binary files; open the whole .sal file, or ${EXPORT_CSV}`);
  if (version !== 0 && version !== 1)
    throw new DptapError(
      `${name} is a Saleae binary export of version ${version}, which dptap cannot read; ${EXPORT_CSV}`,
    );
  return version;
}

/** The caller reads each stretch's edges before it asks for the next. Null stands for a file that is cut short. */
async function* stretchesOf(input: Input): AsyncGenerator<Stretch | null> {
  const version = await readVersion(input);
  let count = 1;
  if (version > 0) {
    const counter = await take(input, 8);
    if (counter === null) return yield null;
    count = u64(counter, 0);
  }
  const length = STRETCH_HEADER_BYTES[version];
  for (let index = 0; index < count; index++) {
    const header = await take(input, length);
    if (header === null) return yield null;
    const hertz = version === 0 ? 0 : header.readDoubleLE(4);
    const [begin, end] = [header.readDoubleLE(length - 24), header.readDoubleLE(length - 16)];
    if (!(-MAX_SECONDS < begin && begin <= end && end < MAX_SECONDS)) throw damaged(input);
    yield {
      level: Number(header.readUInt32LE(0) !== 0),
      sampleNs: hertz >= 1 && hertz <= 1e12 ? NS_PER_S / hertz : null,
      beginNs: begin * NS_PER_S,
      endNs: end * NS_PER_S,
      edges: u64(header, length - 8),
    };
  }
}

/** Yields the time reached after each step. Returns whether all edges were there. */
async function* playStretch(input: Input, stretch: Stretch, waveform: Waveform): AsyncGenerator<number, boolean> {
  let { level, beginNs: lastNs } = stretch;
  waveform.set(level, lastNs);
  for (let left = stretch.edges; left > 0; ) {
    const bytes = bufferOf(await input.peek(TIME_BYTES));
    const count = Math.min(left, Math.floor(Math.min(bytes.length, CHUNK_BYTES) / TIME_BYTES));
    if (count === 0) return false;
    for (let index = 0; index < count; index++) {
      const ns = bytes.readDoubleLE(index * TIME_BYTES) * NS_PER_S;
      if (!(ns >= lastNs - 1 && ns < MAX_SECONDS * NS_PER_S)) throw damaged(input);
      lastNs = Math.max(lastNs, ns);
      level ^= 1;
      waveform.set(level, lastNs);
    }
    input.skip(count * TIME_BYTES);
    left -= count;
    yield lastNs;
  }
  yield Math.max(lastNs, stretch.endNs);
  return true;
}

async function sampleNsOf(file: ExportFile): Promise<number | null> {
  const input = await file.open();
  try {
    return (await stretchesOf(input).next()).value?.sampleNs ?? null;
  } finally {
    await input.close();
  }
}

/** The binary export of Saleae Logic 2: one file for each channel, with the time of each edge. */
export async function openSaleaeExport(files: readonly ExportFile[]): Promise<LogicRecording> {
  const channels = files
    .map(({ name }, slot) => namedChannel(`Channel ${exportedChannel(name)?.number ?? 0}`, slot))
    .sort((a, b) => a.number - b.number);
  let input: Input | null = null;
  return {
    source: "logic analyzer, Saleae binary export",
    channels,
    sampleNs: await sampleNsOf(files[0]),
    start: UNKNOWN_START,
    storesChannelsApart: true,
    progress: () => input?.progress() ?? null,
    async *play([waveform], notes) {
      const reading = await files[waveform.channel.slot].open();
      input = reading;
      try {
        let endNs = Number.NaN;
        for await (const stretch of stretchesOf(reading)) {
          const pauseNs = (stretch?.beginNs ?? Number.NaN) - endNs;
          const seamNs = SEAMLESS_SAMPLES * (stretch?.sampleNs ?? 1);
          if (pauseNs < -seamNs) throw damaged(reading);
          if (stretch !== null && pauseNs > seamNs) yield { endNs };
          if (stretch === null || !(yield* playStretch(reading, stretch, waveform))) {
            notes.push(CUT_SHORT);
            return;
          }
          ({ endNs } = stretch);
        }
        if ((await reading.peek(1)).length > 0)
          notes.push("the file goes on after the edges that its header counts; the rest was not read");
      } finally {
        await reading.close();
      }
    },
  };
}

/** One file of an export, given alone. */
export function openExportedChannel(file: SeekableFile): Promise<LogicRecording> {
  return openSaleaeExport([{ name: file.name, open: () => file.fromStart() }]);
}
