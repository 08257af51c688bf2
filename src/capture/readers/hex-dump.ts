import { DptapError } from "../../base/errors.js";
import { counted } from "../../base/wording.js";
import { type Capture, type CaptureEvent, captureInfo } from "../capture.js";
import type { Input } from "../input.js";
import { cutShortNote, type Line, SkippedLines, type TextSample, textLines } from "../text-lines.js";
import { type DumpRow, parseDumpRow } from "./dump-row.js";
import type { Head, InputFormat } from "./format.js";
import { LogChunks, logTiming } from "./log-chunks.js";
import { StampLines } from "./stamp-lines.js";
import { countTelegramStarts } from "./telegram-starts.js";

/** The limit on the data that all `*` lines of a file expand to. */
const MAX_REPEATED_MIB = 64;
const SAMPLE_LINES = 300;
/** xxd's widest row. */
const MAX_ROW_BYTES = 256;
/** The first row of a dump in octal, decimal, binary or characters. */
const OTHER_DUMP = /^0{6,8}:?\s+(?!(?:[0-9a-f]{2}(?:\s+|$))+$)\S+\s+\S/i;
const ADVICE = "dump it again with xxd or hexdump -C, or open the binary file itself";

interface Offsets {
  readonly radix: number;
  readonly rowBytes: number;
}

interface Layout extends Offsets {
  readonly littleEndian: boolean;
  readonly stampLines: StampLines | null;
}

interface Skipped {
  readonly others: SkippedLines;
  readonly mistyped: SkippedLines;
}

function sampleRows(text: TextSample, littleEndian: boolean): DumpRow[] {
  return text.lines.slice(0, SAMPLE_LINES).flatMap((line) => parseDumpRow(line, littleEndian, MAX_ROW_BYTES) ?? []);
}

/** Only hexdump and od write offsets of seven digits. */
function isFromOd(row: DumpRow): boolean {
  return row.offset.length === 7;
}

/**
 * The first column counts as offsets if its steps match the number of bytes in each row. In a list of packets the
 * offsets start again at 0.
 */
function findOffsets(text: TextSample, littleEndian: boolean): Offsets | null {
  const all = sampleRows(text, littleEndian);
  const rows = all.filter((row) => row.bytes.length > 0 || row.after === "nothing");
  const filled = rows.filter((row) => row.bytes.length > 0);
  if (filled.length === 0) return null;
  // Octal and decimal numbers can look like hex by chance.
  if (isFromOd(all[0]) && (all[0].after === "other" || all[0].groupBytes === 3)) return null;
  const steps = rows.slice(1).flatMap((next, index) => (/^0+$/.test(next.offset) ? [] : [{ row: rows[index], next }]));
  const [first] = filled;
  if (steps.length === 0) {
    const setOff = first.after === "characters" || first.offset.length !== first.groupBytes * 2;
    return setOff && /^0+$/.test(first.offset) ? { radix: 16, rowBytes: MAX_ROW_BYTES } : null;
  }
  const stars = text.lines.slice(0, SAMPLE_LINES).filter((line) => line.trim() === "*").length;
  const fits = [16, 8, 10].map((radix) => {
    const excess = steps.map(
      ({ row, next }) => Number.parseInt(row.offset, radix) + row.bytes.length - Number.parseInt(next.offset, radix),
    );
    const followed = steps.filter(({ row }, index) => excess[index] >= 0 && excess[index] < row.groupBytes).length;
    const repeated = steps.filter(
      ({ row }, index) => excess[index] < 0 && excess[index] % row.bytes.length === 0,
    ).length;
    return { radix, score: followed + 0.9 * Math.min(stars, repeated) };
  });
  const best = fits.reduce((a, b) => (b.score > a.score ? b : a));
  if (best.score < steps.length / 2) return null;
  // A row is known to be full when more bytes follow it.
  const full = steps.filter(({ next }) => next.bytes.length > 0).map(({ row }) => row.bytes.length);
  return { radix: best.radix, rowBytes: full.length > 0 ? Math.max(...full) : MAX_ROW_BYTES };
}

function offsetsOf(text: TextSample): Offsets | null {
  return findOffsets(text, false) ?? findOffsets(text, true);
}

function isLittleEndian(name: string, text: TextSample): boolean {
  const asWritten = sampleRows(text, false);
  if (asWritten.every((row) => row.groupBytes <= 1)) return false;
  const evidence = (rows: readonly DumpRow[]): number =>
    countTelegramStarts(rows.flatMap((row) => row.bytes)) + rows.filter((row) => row.after === "characters").length;
  const [straight, swapped] = [evidence(asWritten), evidence(sampleRows(text, true))];
  if (straight !== swapped) return swapped > straight;
  // hexdump and od use the computer's byte order, which today is little-endian.
  if (isFromOd(asWritten[0])) return true;
  if (asWritten.some((row) => row.after === "characters")) return false;
  throw new DptapError(`${name} is a dump of words, and nothing in it shows their byte order; ${ADVICE}`);
}

/** The complete bytes of a last line that has no line ending. */
function wholeBytes(line: Line, row: DumpRow, groupBytes: number, notes: string[]): readonly number[] {
  const partBytes = row.after === "nothing" ? row.bytes.length % groupBytes : 0;
  if (row.after === "other" || partBytes > 0) notes.push(cutShortNote(line));
  return row.bytes.slice(0, row.bytes.length - partBytes);
}

async function* chunksOf(
  input: Input,
  text: TextSample,
  layout: Layout,
  chunks: LogChunks,
  skipped: Skipped,
  notes: string[],
): AsyncGenerator<CaptureEvent> {
  const { builder } = chunks;
  const { stampLines } = layout;
  let firstJumpLine = 0;
  let jumpCount = 0;
  // A row is held until the next offset is read. That offset shows whether the row's last word is padded, and how often
  // the row is repeated.
  let held: readonly number[] = [];
  let heldRow: DumpRow | null = null;
  let repeats = false;
  let repeatedBytes = 0;
  for await (const lines of textLines(input, text.encoding)) {
    for (const line of lines) {
      if (stampLines?.accept(line, chunks)) continue;
      const row = line.continued ? null : parseDumpRow(line.text, layout.littleEndian, layout.rowBytes);
      const cutOffset = line.unfinished && row !== null && row.offset.length < (heldRow?.offset.length ?? 0);
      if (row === null || cutOffset || (row.bytes.length === 0 && row.after === "other")) {
        if (line.text.trim() === "*") repeats = true;
        else if (/[\p{L}\d]/u.test(line.text)) skipped.others.add(line);
        continue;
      }
      if (row.mistyped && !line.unfinished) skipped.mistyped.add(line);
      const offset = Number.parseInt(row.offset, layout.radix);
      const step =
        heldRow === null || offset === 0 ? held.length : offset - Number.parseInt(heldRow.offset, layout.radix);
      const padded = layout.littleEndian && step < held.length && held.length - step < (heldRow?.groupBytes ?? 0);
      builder.append(padded ? held.slice(0, step) : held);
      if (repeats && step > held.length && step % held.length === 0) {
        repeatedBytes += step - held.length;
        if (repeatedBytes > MAX_REPEATED_MIB << 20) {
          throw new DptapError(
            `${input.name}, line ${line.number}: the * lines stand for more than ${MAX_REPEATED_MIB} MiB; open the binary file itself`,
          );
        }
        for (let done = held.length; done < step; done += held.length) {
          builder.append(held);
          chunks.startLine(null);
          yield* chunks.take();
        }
      } else if ((step !== held.length && !padded) || (repeats && offset === 0)) {
        if (jumpCount++ === 0) firstJumpLine = line.number;
      }
      // If a little-endian word is cut, the remaining digits belong to its last bytes. So the whole word is dropped.
      const groupBytes = layout.littleEndian ? Math.max(1, row.groupBytes, heldRow?.groupBytes ?? 0) : 1;
      held = line.unfinished ? wholeBytes(line, row, groupBytes, notes) : row.bytes;
      chunks.startLine(stampLines?.stamp ?? null);
      heldRow = row;
      repeats = false;
    }
    yield* chunks.take();
  }
  builder.append(held);
  yield* chunks.end(notes);
  skipped.others.report(notes);
  skipped.mistyped.report(notes);
  if (jumpCount > 0) {
    notes.push(
      `bytes are missing or doubled: the offsets jump at ${counted(jumpCount, "place")}, first in line ${firstJumpLine}`,
    );
  }
  if (repeats) notes.push("the file is cut short after a *, so the repeated rows there are missing");
  else if (layout.littleEndian && held.at(-1) === 0 && heldRow?.after === "nothing") {
    notes.push("the closing offset is missing, so the last byte may be the dump's padding");
  }
}

function read(input: Input, { text }: Head): Capture {
  const offsets = text && offsetsOf(text);
  if (!text || !offsets) {
    throw new DptapError(
      `${input.name} is not a hex dump: the offsets do not count hex bytes (it may be in octal, decimal or binary); ${ADVICE}`,
    );
  }
  const littleEndian = isLittleEndian(input.name, text);
  const stampLines = StampLines.find(
    text.lines,
    (line) => parseDumpRow(line, littleEndian, MAX_ROW_BYTES)?.bytes ?? [],
  );
  // Under stamps each delivery starts a new row, so the first rows do not show how long a full row is.
  const layout = { ...offsets, ...(stampLines && { rowBytes: MAX_ROW_BYTES }), littleEndian, stampLines };
  const stamps = stampLines?.first ?? [];
  const info = captureInfo("hex dump", stamps.length > 0 ? logTiming(stamps) : {});
  const skipped = {
    others: new SkippedLines("without an offset and bytes"),
    mistyped: new SkippedLines("from a mistyped byte on"),
  };
  const notes = layout.littleEndian ? ["the dump shows little-endian words; their bytes are put back in order"] : [];
  stampLines?.report(notes);
  return {
    info,
    events: chunksOf(input, text, layout, new LogChunks(stamps[0] ?? null, info.startUnixMs), skipped, notes),
    notes,
    skippedLines: () => skipped.others.count + skipped.mistyped.count,
    progress: input.progress,
  };
}

function recognises({ text }: Head): boolean {
  if (text === null) return false;
  return offsetsOf(text) !== null || text.lines.slice(0, 30).some((line) => OTHER_DUMP.test(line.slice(0, 200)));
}

export const hexDump: InputFormat = { id: "hexdump", recognises, read };
