import { startsWithText } from "../../base/bytes.js";
import { DptapError } from "../../base/errors.js";
import type { Head, InputFormat } from "../readers/format.js";
import { findLevelTable } from "./level-table.js";
import { logic1WordBytes } from "./logic1-layout.js";
import type { OpenRecording } from "./recording.js";
import { EXPORT_FORMAT, SALEAE_MAGIC } from "./saleae-names.js";
import { entryNamesIn } from "./zip-names.js";

const VCD_KEYWORD =
  /^\s*\$(?:timescale|var|enddefinitions|scope)(?:\s|$)|^\s*\$(?:date|version|comment)\s.*\$timescale\s/;

/** The decoder and the format's reader are loaded only for a file that needs them. */
function logicFormat(id: string, recognises: (head: Head) => boolean, load: () => Promise<OpenRecording>): InputFormat {
  return {
    id,
    recognises,
    async read(input, head, options) {
      const [{ readLevels }, open] = await Promise.all([import("./read.js"), load()]);
      return readLevels(input, head, options, open);
    },
  };
}

function isSigrok({ bytes }: Head): boolean {
  const names = entryNamesIn(bytes);
  return names.some((name) => /^logic-1(?:-\d+)?$/.test(name)) || (names[0] === "version" && names[1] === "metadata");
}

function isSaleae({ bytes }: Head): boolean {
  return entryNamesIn(bytes).some((name) => /^(?:digital|analog)-\d+\.bin$/.test(name));
}

/** Four bytes are enough for this. sigrok-cli may write a line with `META` first. */
export function startsLikeVcd(bytes: Uint8Array): boolean {
  return /^\s*\$(?:dat|ver|com|tim|sco|var)|^META(?:$|.*\s+\$)/.test(String.fromCharCode(...bytes.subarray(0, 64)));
}

export function notSamples(name: string, format: string): DptapError {
  return new DptapError(`--samplerate is for raw samples, and ${name} is read as ${format}; leave it out`);
}

/** Recordings of a line's levels. */
export const LOGIC_FORMATS: readonly InputFormat[] = [
  logicFormat("sr", isSigrok, async () => (await import("./sigrok.js")).openSigrok),
  logicFormat("sal", isSaleae, async () => (await import("./saleae.js")).openSaleae),
  logicFormat(
    EXPORT_FORMAT,
    ({ bytes }) => startsWithText(bytes, SALEAE_MAGIC),
    async () => (await import("./saleae-export.js")).openExportedChannel,
  ),
  {
    ...logicFormat(
      "saleae1-bin",
      ({ bytes, text }) => text === null && logic1WordBytes(bytes) !== null,
      async () => (await import("./logic1-export.js")).openLogic1Export,
    ),
    needsSampleRate: true,
  },
  logicFormat(
    "vcd",
    ({ text }) => text?.lines.some((line) => VCD_KEYWORD.test(line)) ?? false,
    async () => (await import("./vcd.js")).openVcd,
  ),
  logicFormat(
    "level-csv",
    ({ text }) => findLevelTable(text) !== null,
    async () => (await import("./level-csv.js")).openLevelCsv,
  ),
];
