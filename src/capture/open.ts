import { startsWithText } from "../base/bytes.js";
import { DptapError } from "../base/errors.js";
import { listed } from "../base/wording.js";
import type { Capture } from "./capture.js";
import { dptapFile } from "./dptap/reader.js";
import { type Input, openInput } from "./input.js";
import { LOGIC_FORMATS, notSamples, startsLikeVcd } from "./logic/formats.js";
import { rateText } from "./rates.js";
import { byteCsv } from "./readers/byte-csv.js";
import type { Head, InputFormat, ReadOptions } from "./readers/format.js";
import { hexDump } from "./readers/hex-dump.js";
import { decimalText, hexText } from "./readers/hex-text.js";
import { otherKindOfFile } from "./readers/other-files.js";
import { pcapFile } from "./readers/pcap.js";
import { rawBytes } from "./readers/raw.js";
import { sigrokText } from "./readers/sigrok-text.js";
import { sourceCode } from "./readers/source-code.js";
import { textSample } from "./text-lines.js";

const HEAD_BYTES = 1 << 16;
const GZIP_MAGIC = "\x1f\x8b\x08";

/** Formats that can be recognised from the content. The fallback formats take all other files. */
const DETECTABLE_FORMATS: readonly InputFormat[] = [
  dptapFile,
  pcapFile,
  ...LOGIC_FORMATS,
  byteCsv,
  sigrokText,
  hexDump,
  sourceCode,
  decimalText,
];
const FALLBACK_FORMATS: readonly InputFormat[] = [hexText, rawBytes];

/** The formats that a pipe can carry live. MAGIC_BYTES are enough to recognise them. */
const STREAM_FORMATS: readonly InputFormat[] = [dptapFile, pcapFile];
const MAGIC_BYTES = 4;

function formatNamed(id: string): InputFormat {
  const all = [...DETECTABLE_FORMATS, ...FALLBACK_FORMATS];
  const format = all.find((each) => each.id === id.toLowerCase());
  if (format) return format;
  throw new DptapError(
    `there is no input format "${id}"; use ${listed(
      all.map((each) => each.id),
      "or",
    )}`,
  );
}

function recognise(name: string, head: Head): InputFormat {
  const detected = DETECTABLE_FORMATS.find((format) => format.recognises(head));
  if (detected) return detected;
  const other = otherKindOfFile(head);
  if (other !== null) throw new DptapError(`${name} is ${other}, not a capture; see --help for the formats`);
  return FALLBACK_FORMATS.find((format) => format.recognises(head)) ?? rawBytes;
}

/** A rate that the capture itself shows takes priority over the rate that the user gave. */
function withRate(capture: Capture, baud: number | null): Capture {
  const shown = capture.info.baud;
  if (capture.info.carrier === "ethernet") return capture;
  if (shown === null) return { ...capture, info: { ...capture.info, baud } };
  if (baud !== null && baud !== shown)
    capture.notes.push(`the capture is at ${rateText(shown)}, not ${rateText(baud)}`);
  return capture;
}

async function readUnpacked(input: Input, options: ReadOptions): Promise<Capture> {
  try {
    const bytes = await input.peek(HEAD_BYTES + 1);
    if (bytes.length === 0) throw new DptapError(`${input.name} is empty; there is nothing to decode`);
    const head = { bytes, text: textSample(bytes.subarray(0, HEAD_BYTES), bytes.length <= HEAD_BYTES) };
    if (options.sampleHz !== undefined) {
      // Samples can look like anything, but a recognised file is much more likely to be what it seems.
      const id =
        options.format ??
        DETECTABLE_FORMATS.find((each) => head.text === null && each.recognises(head))?.id ??
        (startsLikeVcd(bytes) ? "vcd" : undefined);
      if (id !== undefined && !formatNamed(id).needsSampleRate) throw notSamples(input.name, id);
      if (id !== undefined) return await formatNamed(id).read(input, head, options);
      return await (await import("./logic/read-samples.js")).readSamples(input, head, options, options.sampleHz);
    }
    return withRate(
      await (options.format === undefined ? recognise(input.name, head) : formatNamed(options.format)).read(
        input,
        head,
        options,
      ),
      options.baud ?? null,
    );
  } catch (error) {
    await input.close();
    throw error;
  }
}

/** Reads a capture in any known format, which is recognised from its content, gzipped or not. */
export async function readCapture(input: Input, options: ReadOptions = {}): Promise<Capture> {
  if (!startsWithText(await input.peek(GZIP_MAGIC.length), GZIP_MAGIC)) return readUnpacked(input, options);
  let notes: string[] = [];
  const { gunzipped } = await import("./gzip.js");
  const capture = await readUnpacked(
    gunzipped(input, (text) => notes.push(text)),
    options,
  );
  capture.notes.push(...notes);
  ({ notes } = capture);
  return { ...capture, progress: input.progress };
}

/** Reads a live stream that has stamps of its own, and waits only for its first bytes. Null for anything else. */
export async function readStream(input: Input, options: ReadOptions): Promise<Capture | null> {
  const head = { bytes: await input.peek(MAGIC_BYTES), text: null };
  const format = STREAM_FORMATS.find((each) => each.recognises(head));
  return format ? withRate(await format.read(input, head, { ...options, live: true }), options.baud ?? null) : null;
}

/** Opens a capture file, or standard input for `-`. */
export async function openCapture(path: string, options: ReadOptions = {}): Promise<Capture> {
  return readCapture(await openInput(path), options);
}
