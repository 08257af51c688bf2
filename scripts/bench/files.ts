import { mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { dptap, type Measurement, measure, measureInTurn, report, scratch, simulated } from "./measure.js";
import { screenFilterSeconds } from "./screen.js";

const SECONDS = 60;
const FILES = 100;
/** On a shared machine, the fastest of five runs still varied by half. */
const RUNS = 10;
const FILTERS = [
  "station == 5 && drive.fault",
  "drive.actual > 500",
  "hex contains 04:7f:ff:ff",
  "summary contains xyz",
];

const times = (a: Measurement, b: Measurement): string => (a.seconds / b.seconds).toFixed(1);
const reportOf = (source: string): string[] => dptap("report", source, "-o", scratch("report.html"), "--force");

/** Compares with tshark, which only lists the same telegrams and does not decode them. With -q it only reads them. */
export function benchCheck(): void {
  const [file, pcapng] = ["dptap", "pcapng"].map((kind) => simulated("saturated", SECONDS, kind));
  const [listing, reading, check, fromPcapng, page, columns, text, ...filtered] = measureInTurn(
    [
      ["tshark", "-r", pcapng],
      ["tshark", "-q", "-r", pcapng],
      dptap("check", file),
      dptap("check", pcapng),
      reportOf(file),
      dptap("decode", file, "--fields", "t,drive.actual"),
      dptap("decode", file),
      ...FILTERS.map((filter) => dptap("decode", file, "--filter", filter)),
    ],
    RUNS,
  );
  report(`tshark -r, ${SECONDS} s of a saturated 12 Mbit/s bus`, listing);
  report("tshark -q", reading);
  report("check", check, `${times(listing, check)}x as fast as tshark -r, ${times(check, reading)}x tshark -q's time`);
  report("check, on tshark's own file", fromPcapng, `${times(listing, fromPcapng)}x as fast as tshark -r`);
  report("report", page, `${times(page, check)}x check's time`);
  report("decode --fields t,drive.actual", columns, `${times(columns, listing)}x tshark -r's time`);
  report("decode", text, `${times(text, listing)}x tshark -r's time`);
  for (const [index, each] of filtered.entries())
    report(`decode --filter "${FILTERS[index]}"`, each, `${times(each, check)}x check's time`);
  const lines = measure(dptap("decode", file, "--format", "jsonl"), 1);
  report("decode --format jsonl", lines, `${times(lines, listing)}x tshark -r's time`);
}

export async function benchScreenFilter(): Promise<void> {
  const file = simulated("saturated", SECONDS);
  const rounds: number[][] = [];
  for (let round = 0; round < RUNS; round++)
    rounds.push([measure(dptap("check", file), 1).seconds, ...(await screenFilterSeconds(file, FILTERS))]);
  const [checkSeconds, ...seconds] = rounds[0].map((_, at) => Math.min(...rounds.map((round) => round[at])));
  for (const [index, filter] of FILTERS.entries())
    console.log(
      `view, filter "${filter}": ${seconds[index].toFixed(2)} s, ${(seconds[index] / checkSeconds).toFixed(1)}x check's time`,
    );
}

/** A folder with about 100 files, as `record --rotate` makes them of a capture. */
function rotated(file: string): string {
  const folder = scratch("rotated");
  mkdirSync(folder);
  const kilobytes = Math.round(statSync(file).size / FILES / 1000);
  const record = dptap("record", "-", "-w", join(folder, "bus.dptap"), "--rotate", `${kilobytes}kB`);
  measure(["sh", "-c", '"$@" < "$0"', file, ...record], 1);
  return folder;
}

/** Ten times the capture, as one file and as a folder. */
export function benchLong(): void {
  const [short, long] = [SECONDS, 10 * SECONDS].map((seconds) => simulated("saturated", seconds));
  const folder = rotated(long);
  const commands: Record<string, (source: string) => string[]> = {
    check: (source) => dptap("check", source),
    report: reportOf,
    "decode --filter": (source) => dptap("decode", source, "--filter", FILTERS[0]),
    "decode --fields": (source) => dptap("decode", source, "--fields", "t,drive.actual"),
  };
  for (const [name, command] of Object.entries(commands)) {
    const [once, tenfold, many] = measureInTurn([short, long, folder].map(command), 1);
    report(`${name}, ${SECONDS} s`, once);
    report(`${name}, ${10 * SECONDS} s`, tenfold, `${times(tenfold, once)} times as long`);
    report(`${name}, the same in ${readdirSync(folder).length} files`, many, `${times(many, once)} times as long`);
  }
}
