import { closeSync, openSync, readFileSync, writeSync } from "node:fs";
import { sleep } from "../../test/support/cli.js";
import { onScreen } from "../../test/support/pty.js";
import { saturatedBytes, scratch } from "./measure.js";

const CAPTURE_BYTES = 1e9;
const CLEAR_LINE = "\x15";

type Screen = ReturnType<typeof onScreen>;

/** The most memory that a running process has had. */
export function peakMegabytes(pid: number): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1000;
}

/** Ten seconds of the saturated bus as raw bytes, again and again. */
function hugeCapture(): string {
  const bytes = saturatedBytes(10);
  const file = openSync(scratch("huge.bin"), "w");
  for (let size = 0; size < CAPTURE_BYTES; ) size += writeSync(file, bytes);
  closeSync(file);
  return scratch("huge.bin");
}

async function msUntil(screen: Screen, wanted: RegExp): Promise<number> {
  const start = performance.now();
  while (!wanted.test(screen.text())) await sleep(1);
  return performance.now() - start;
}

/** Moves the cursor down and up until the background work is done, and times each answer. */
async function keyTimes(screen: Screen, work: RegExp, rows: readonly [number, number]): Promise<number[]> {
  const times: number[] = [];
  for (let key = 0; work.test(screen.lines().at(-1) ?? ""); key++) {
    screen.child.write(key % 2 ? "k" : "j");
    times.push(await msUntil(screen, new RegExp(`^>. +${rows[key % 2 ? 0 : 1]} `, "m")));
    await sleep(150);
  }
  return times.sort((a, b) => a - b);
}

function reportKeys(what: string, times: readonly number[], seconds: number): void {
  const at = (share: number): string => times[Math.min(times.length - 1, Math.floor(share * times.length))].toFixed(0);
  console.log(
    `  ${what} ${seconds.toFixed(0)} s; ${times.length} keys answered in ${at(0.5)} ms (median), ${at(0.99)} ms (99 %), ${at(1)} ms (maximum)`,
  );
}

async function msWhile(screen: Screen, work: RegExp): Promise<number> {
  const start = performance.now();
  const isAtWork = (): boolean => work.test(screen.lines().at(-1) ?? "");
  while (!isAtWork()) await sleep(5);
  while (isAtWork()) await sleep(5);
  return performance.now() - start;
}

/** How long the screen takes for each filter, once it has read the file. */
export async function screenFilterSeconds(file: string, filters: readonly string[]): Promise<number[]> {
  const screen = onScreen([file], { cols: 160, rows: 48 });
  await msWhile(screen, /reading/);
  const seconds: number[] = [];
  for (const filter of filters) {
    await screen.press("/", CLEAR_LINE, filter);
    screen.child.write("\r");
    seconds.push((await msWhile(screen, /filtering/)) / 1000);
  }
  screen.kill();
  return seconds;
}

export async function benchScreen(): Promise<void> {
  const screen = onScreen([hugeCapture()], { cols: 160, rows: 48 });
  console.log(
    `view, 1 GB of raw bytes: first screen in ${((await msUntil(screen, /^>. +1 .*Global_Control/m)) / 1000).toFixed(2)} s`,
  );
  let start = performance.now();
  reportKeys("indexing", await keyTimes(screen, /reading/, [1, 2]), (performance.now() - start) / 1000);
  await screen.press("g", "/", "n < 3 || station == 9 && service == Set_Prm", "\r");
  await msUntil(screen, /filtering/);
  start = performance.now();
  reportKeys("filtering", await keyTimes(screen, /filtering/, [1, 2]), (performance.now() - start) / 1000);
  console.log(`  peak memory ${peakMegabytes(screen.child.pid).toFixed(0)} MB`);
  screen.kill();
}
