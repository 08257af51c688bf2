import { DptapError } from "../../base/errors.js";
import { type Capture, type CaptureEvent, type CaptureInfo, captureInfo } from "../capture.js";
import type { Input } from "../input.js";
import { PROFIBUS_RATES } from "../rates.js";
import { type TextSample, textLines } from "../text-lines.js";
import type { Head, InputFormat, ReadOptions } from "./format.js";
import { DECIMAL, HEX, type Notation } from "./hex-notation.js";
import { checkIsHex, looksDecimal, parseSample } from "./hex-sample.js";
import { HexScanner } from "./hex-scanner.js";
import { findHexTable, type HexTable } from "./hex-table.js";
import { LogChunks, logTiming, USUAL_LATENCY_NS } from "./log-chunks.js";

/** The first line of the hex text that dptap writes, with one item in each further line. */
const OWN_HEADER = /^\s*# dptap hex\b(?:.{0,80}?\b(\d+) bit\/s)?/;
const OWN_LATENCY = /late by up to (\d{1,15}) ns/;

interface Log {
  readonly sample: TextSample;
  readonly scanner: HexScanner;
  readonly chunks: LogChunks;
  /** The number of the line with dptap's own header, or 0. */
  readonly headerLine: number;
  readonly table: HexTable | null;
}

async function* chunksOf(input: Input, log: Log, notes: string[]): AsyncGenerator<CaptureEvent> {
  const { scanner, chunks, headerLine, table } = log;
  const itemPerLine = headerLine > 0 || table?.own === true;
  for await (const lines of textLines(input, log.sample.encoding)) {
    for (const written of lines) {
      const line = table && !written.continued ? { ...written, text: table.logLine(written.text) } : written;
      if (line.number === headerLine || !scanner.accept(line)) continue;
      chunks.startLine(scanner.stamp, itemPerLine && !line.continued);
      scanner.copyTo(chunks.builder);
    }
    yield* chunks.take();
  }
  scanner.report();
  yield* chunks.end(notes);
}

function ownInfo(header: string, stamped: boolean): CaptureInfo {
  const baud = Number(OWN_HEADER.exec(header)?.[1]);
  return captureInfo("hex text from dptap", {
    stamping: stamped ? "packet" : "none",
    baud: PROFIBUS_RATES.includes(baud) ? baud : null,
    latencyNs: Number(OWN_LATENCY.exec(header)?.[1] ?? 0),
  });
}

function read(input: Input, { text }: Head, options: ReadOptions, notation: Notation): Capture {
  const kind = notation === HEX ? "hex" : "decimal";
  if (!text) throw new DptapError(`${input.name} is binary data, not ${kind} text; leave out --input-format`);
  const headerLine = text.lines.findIndex((line) => OWN_HEADER.test(line)) + 1;
  const autoDetected = options.format === undefined && headerLine === 0;
  const table = notation === HEX ? findHexTable(text.lines) : null;
  const lines = table ? text.lines.map(table.logLine) : text.lines;
  const { style, data } = parseSample(lines, notation, headerLine > 0 || table !== null);
  if (autoDetected && notation === HEX) checkIsHex(input.name, lines, data);
  if (data.length === 0) {
    throw new DptapError(
      `${input.name} is text without ${kind} bytes, so it is not a capture; see --help for the formats`,
    );
  }
  const stamps = data.flatMap((line) => line.stamp ?? []);
  const stamped = stamps.length > 0 && (data[0].stamp !== null || stamps.length > data.length / 2);
  let info = captureInfo(`${kind} text`);
  if (headerLine > 0) info = ownInfo(text.lines[headerLine - 1], stamped);
  else if (stamped && table?.own)
    info = captureInfo("CSV from dptap", { stamping: "packet", latencyNs: USUAL_LATENCY_NS });
  else if (stamped) info = captureInfo(`${kind} log with time stamps`, logTiming(stamps));
  const notes: string[] = [];
  if (autoDetected && notation === DECIMAL)
    notes.push("the numbers are read as decimal, since only that gives telegrams");
  if (style.numbered) notes.push("the number at the start of each line is not taken as a byte");
  const log = {
    sample: text,
    scanner: new HexScanner(notation, style, notes),
    chunks: new LogChunks(stamped ? stamps[0] : null, info.startUnixMs),
    headerLine,
    table,
  };
  return {
    info,
    events: chunksOf(input, log, notes),
    notes,
    skippedLines: () => log.scanner.skippedLines,
    progress: input.progress,
  };
}

export const hexText: InputFormat = {
  id: "hex",
  recognises: (head) => head.text !== null,
  read: (input, head, options) => read(input, head, options, HEX),
};

export const decimalText: InputFormat = {
  id: "decimal",
  recognises: (head) => head.text !== null && looksDecimal(head.text.lines),
  read: (input, head, options) => read(input, head, options, DECIMAL),
};
