import { joinBytes } from "../../base/bytes.js";
import { DptapError } from "../../base/errors.js";
import { type Capture, type CaptureEvent, endOf, infoAfter, startOf } from "../capture.js";
import { partOfChunk } from "../chunk-builder.js";
import { PREAMBLE } from "../dptap/format.js";
import { dptapFile } from "../dptap/reader.js";
import { bytesInput } from "../input.js";
import { readCapture } from "../open.js";
import type { ReadOptions } from "../readers/format.js";
import type { CaptureFile } from "./files.js";
import type { FirstTraffic, Surveyed } from "./part.js";

/** Enough traffic for a few cycles of a large bus. */
const HEAD_BYTES = 1 << 15;
/** The last block is looked for in this many bytes at the end of a file, and then in more. */
const TAIL_BYTES = [1 << 14, 1 << 16, 1 << 19];

async function lastBytes(file: CaptureFile, count: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  for await (const bytes of await file.open(Math.max(PREAMBLE.length, file.size - count))) parts.push(bytes);
  return joinBytes(parts);
}

/** The last stamp of a .dptap file, and its clock there. Null if its end holds no block, as in a gzipped file. */
async function endOfDptap(file: CaptureFile): Promise<Pick<Surveyed, "endNs" | "endUnixMs"> | null> {
  for (const count of TAIL_BYTES) {
    try {
      // The reader skips the cut block at the start, as it would skip damage.
      const bytes = joinBytes([PREAMBLE, await lastBytes(file, count)]);
      const capture = await dptapFile.read(bytesInput(file.name, bytes), { bytes, text: null }, {});
      let [info, endNs] = [capture.info, Number.NaN];
      for await (const event of capture.events) {
        info = infoAfter(info, event);
        if (event.type !== "setup" && !Number.isNaN(endOf(event))) endNs = endOf(event);
      }
      return { endNs, endUnixMs: info.startUnixMs };
    } catch (error) {
      if (!(error instanceof DptapError)) throw error;
    }
  }
  return null;
}

/** Reads the start of a file, and the end of a .dptap file. Throws a DptapError if it is not a capture. */
export async function survey(
  file: CaptureFile,
  options: ReadOptions,
  inspect: (start: Capture) => Promise<FirstTraffic>,
): Promise<Surveyed> {
  const input = await file.open();
  const capture = await readCapture(input, options);
  const { info, dptap, startRestNs = 0 } = capture;
  let first = null as CaptureEvent | null;
  let firstByteNs = Number.NaN;
  let bytes = 0;
  async function* head(): AsyncGenerator<CaptureEvent> {
    for await (const event of capture.events) {
      if (event.type !== "setup") first ??= event;
      if (event.type !== "chunk") {
        yield event;
        continue;
      }
      if (bytes === 0) firstByteNs = startOf(event);
      const end = event.offsets.find((offset) => bytes + offset >= HEAD_BYTES) ?? event.bytes.length;
      bytes += end;
      yield partOfChunk(event, 0, end);
      if (bytes >= HEAD_BYTES) return;
    }
  }
  const traffic = await inspect({ ...capture, events: head() }).finally(() => input.close());
  if (first === null)
    throw new DptapError(`${file.name} holds no traffic${capture.notes.length > 0 ? `; ${capture.notes[0]}` : ""}`);
  const end = (dptap && (await endOfDptap(file))) ?? { endNs: Number.NaN, endUnixMs: info.startUnixMs };
  return {
    file,
    info,
    startRestNs,
    isDptap: dptap !== undefined,
    series: dptap?.series ?? null,
    traffic,
    hasBytes: bytes > 0,
    startsSilent: first.type === "tick",
    startNs: startOf(first),
    firstByteNs,
    ...end,
  };
}
