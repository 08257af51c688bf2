import { writeFileSync } from "node:fs";
import { dptap, measure, report, scratch, simulated } from "./measure.js";

function filled(name: string, pattern: string | Uint8Array, megabytes: number): string {
  writeFileSync(scratch(name), Buffer.alloc(megabytes * 1e6, pattern));
  return scratch(name);
}

/** Runs each hard input at one size, and at four times that size. */
export function benchHard(): void {
  const inputs: Record<string, (scale: number) => string> = {
    "2 MB of the delimiter 68h": (scale) => filled("68.bin", Uint8Array.of(0x68), 2 * scale),
    "2 MB of the delimiter 10h": (scale) => filled("10.bin", Uint8Array.of(0x10), 2 * scale),
    "2 MB of the delimiter DCh": (scale) => filled("dc.bin", Uint8Array.of(0xdc), 2 * scale),
    "2 MB of the delimiter E5h": (scale) => filled("e5.bin", Uint8Array.of(0xe5), 2 * scale),
    "9 MB of hex on one line": (scale) => filled("line.txt", "10 09 02 49 54 16 ", 9 * scale),
    "10 s with every telegram damaged": (scale) => simulated("all-damaged", 10 * scale),
    "10 s with 125 slaves failing": (scale) => simulated("all-failing", 10 * scale),
  };
  for (const [name, make] of Object.entries(inputs)) {
    const [small, large] = [1, 4].map((scale) => measure(dptap("check", make(scale)), 1));
    report(
      `check, ${name}`,
      small,
      `four times as much: ${(large.seconds / small.seconds).toFixed(1)} times as long, ${large.megabytes.toFixed(0)} MB`,
    );
  }
}

const PROFINET_SECONDS = 200;

export function benchProfinet(): void {
  const file = simulated("vg1-healthy", PROFINET_SECONDS, "pcapng");
  const theirs = measure(["tshark", "-r", file], 1);
  const ours = measure(dptap("check", file));
  report(`tshark -r, ${2000 * PROFINET_SECONDS} PROFINET frames`, theirs);
  report("check", ours, `${(theirs.seconds / ours.seconds).toFixed(1)}x tshark`);
}
