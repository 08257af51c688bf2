import { readdirSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { DptapError } from "../../src/base/errors.js";
import { FRAMING_ERROR, PARITY_ERROR } from "../../src/capture/capture.js";
import { PROFIBUS_RATES } from "../../src/capture/rates.js";
import { scratch } from "../support/cli.js";
import { read } from "../support/read.js";
import { lineLevels } from "../support/uart.js";
import { frame, hexOf, repeat, runEvents } from "../support/wire.js";
import { saleaeChannelOf, sessionOf, zipOf } from "./logic-files.js";

const POLL = "100502495016";
const ROUND = [POLL, frame(5, 2, 0x7d, "047f2000"), "e5", "dc0202"];
const rounds = (count) => repeat(count, () => ROUND).flat();
const TRAFFIC = rounds(5);
const HEX = TRAFFIC.join("");
const LEVELS = lineLevels(TRAFFIC);

const sampled = (levels, perBit) =>
  Uint8Array.from({ length: Math.floor(levels.length * perBit) }, (_, at) => levels[Math.floor(at / perBit)]);

/** The time and the new level of each change, for stretches of [levels, baud] that follow each other. */
function changesOf(...stretches) {
  const changes = [];
  let ns = 0;
  for (const [levels, baud] of stretches) {
    for (const level of levels) {
      if (level !== changes.at(-1)?.[1]) changes.push([Math.round(ns), level]);
      ns += 1e9 / baud;
    }
  }
  return changes;
}

const VCD_HEAD = "$timescale 1 ns $end\n$var wire 1 ! rx $end\n$enddefinitions $end\n";
const vcdOf = (...stretches) =>
  VCD_HEAD +
  changesOf(...stretches)
    .map(([ns, level]) => `#${ns}\n${level}!\n`)
    .join("");
const CHANGES = changesOf([LEVELS, 19_200]);
const tableOf = (header, row) =>
  `${header}\n${CHANGES.map(([ns, level]) => row((ns / 1e9).toFixed(9), level)).join("\n")}\n`;
const SAMPLES = sampled(LEVELS, 5);
const SESSION = sessionOf(SAMPLES, 96_000);
const salOf = (header = {}) =>
  zipOf({ "digital-2.bin": saleaeChannelOf(SAMPLES, 96_000, header) }, { sizesFollow: true });
const rates = ({ events }) => events.filter((event) => event.type === "rate").map((event) => event.baud);

describe("the decoder", () => {
  test.each(PROFIBUS_RATES)("finds %d bit/s at 3.3 samples per bit", async (baud) => {
    const capture = await read(sessionOf(sampled(LEVELS, 3.3), Math.round(3.3 * baud)));
    expect(capture).toMatchObject({ hex: HEX, info: { baud, stamping: "start-bit", seesParity: true } });
    expect(rates(capture)).toEqual([]);
  });

  test("stamps the start bit after each pause, and no other", async () => {
    // At 2 us a bit: 40 idle bits, 66 bits of telegram, 40 idle bits.
    expect((await read(vcdOf([lineLevels([POLL, "e5"]), 500_000]))).stampsNs).toEqual([80_000, 292_000]);
  });

  test("follows a sender whose clock is 2 % off through the longest telegram", async () => {
    const long = frame(5, 2, 0x7d, "55".repeat(246));
    const capture = await read(vcdOf([lineLevels(repeat(9, () => long)), 1.02 * 187_500]));
    expect(capture.hex).toBe(long.repeat(9));
    expect(runEvents(capture).ids).not.toContain("line.character-gap");
  });

  test("marks the bytes with a wrong parity or stop bit", async () => {
    const levels = lineLevels([POLL, POLL]);
    levels[40 + 11 + 9] ^= 1;
    levels[40 + 55 + 10] = 0;
    const { hex, errors } = await read(vcdOf([levels, 9600]));
    expect(hex).toBe(POLL + POLL);
    expect(errors).toEqual([0, PARITY_ERROR, 0, 0, 0, FRAMING_ERROR, 0, 0, 0, 0, 0, 0]);
  });

  test("ignores spikes on the idle line, before a start bit and between sampling points", async () => {
    const samples = sampled(LEVELS, 20);
    for (const at of [100, 300, 40 * 20 - 9, 42 * 20 + 2]) samples[at] ^= 1;
    const { hex, errors } = await read(sessionOf(samples, 384_000));
    expect(hex).toBe(HEX);
    expect(errors.some(Boolean)).toBe(false);
  });

  test.each([0, 1])("finds traffic after a long stretch at level %d", async (level) => {
    const samples = Buffer.concat([Buffer.alloc(5e6, level), SAMPLES]);
    expect((await read(sessionOf(samples, 96_000))).hex).toBe(HEX);
  });

  test("a start and an end inside a telegram are no fault", async () => {
    const levels = lineLevels([ROUND[1], ...TRAFFIC, ROUND[1]]).slice(70, -85);
    const capture = await read(sessionOf(sampled(levels, 5), 96_000));
    expect(capture.hex.endsWith(HEX + ROUND[1].slice(0, 16))).toBe(true);
    expect(runEvents(capture).ids).not.toContain("line.damage");
  });

  test("changes between any rates without losing or inventing a byte", async () => {
    const stretch = fc.tuple(fc.constantFrom(...PROFIBUS_RATES), fc.constantFrom(1, 2, 40, 90));
    const plans = fc.uniqueArray(stretch, { selector: ([baud]) => baud, minLength: 2, maxLength: 4 });
    const property = fc.asyncProperty(plans, async (plan) => {
      const capture = await read(vcdOf(...plan.map(([baud, count]) => [lineLevels(rounds(count)), baud])));
      expect([capture.info.baud, ...rates(capture)]).toEqual(plan.map(([baud]) => baud));
      expect(capture.hex).toBe(plan.flatMap(([, count]) => rounds(count)).join(""));
    });
    await fc.assert(property, { seed: 7, numRuns: 40 });
  });

  test("a given rate is kept, and a note says which one fits", async () => {
    const capture = await read(SESSION, { baud: 9600 });
    expect([capture.info.baud, ...rates(capture)]).toEqual([9600]);
    expect(capture.notes[0]).toBe("found no telegram at 9.6 kbit/s; the pulses fit 19.2 kbit/s");
  });

  test("another serial line is decoded at its own rate and called unreadable", async () => {
    const text = hexOf(Buffer.from("The quick brown fox jumps over the lazy dog.\r\n"));
    const capture = await read(vcdOf([lineLevels([text, "e5"]), 57_600]));
    expect(capture).toMatchObject({ hex: `${text}e5`, info: { baud: 57_600 } });
    expect(capture.notes[0]).toContain("57.6 kbit/s, which is no PROFIBUS rate");
    expect(runEvents(capture).ids).toContain("line.unreadable");
  });

  test("a bus that falls silent before the recording ends is reported", async () => {
    const capture = await read(
      sessionOf(Buffer.concat([sampled(lineLevels(rounds(30)), 5), Buffer.alloc(1e6, 1)]), 96_000),
    );
    expect(runEvents(capture).ids).toContain("line.silent");
  });

  test.each([0.4, 1, 1.33, 1.7])("%d samples per bit are refused", async (perBit) => {
    await expect(read(sessionOf(sampled(LEVELS, perBit), 1_500_000 * perBit))).rejects.toThrow(/too slow/);
  });

  test("2 samples per bit are decoded with a warning", async () => {
    const { hex, notes } = await read(sessionOf(sampled(LEVELS, 2), 24e6));
    expect(hex).toBe(HEX);
    expect(notes[1]).toMatch(/^24 MHz gives only 2 samples per bit at 12 Mbit\/s.*48 MHz or more/);
  });
});

describe("the channel", () => {
  // D0 is a clock, D2 has the first telegram alone, and D5 the whole bus, inverted.
  const session = sessionOf(
    SAMPLES.map((level, at) => (at & 1) | ((at < 600 ? level : 1) << 2) | ((level ^ 1) << 5)),
    96_000,
  );

  test("is the one with the most telegrams, in either polarity", async () => {
    expect(await read(session)).toMatchObject({
      hex: HEX,
      notes: [
        "decoded channel 5 (D5) at 19.2 kbit/s, inverted (A and B swapped)",
        "there are telegrams on channel 2 (D2) too; choose with --channel",
      ],
    });
  });

  test.each(["2", "d2", " D2"])("can be named as %j", async (channel) => {
    expect((await read(session, { channel })).hex).toBe(POLL);
  });

  test("must exist and have traffic", async () => {
    await expect(read(session, { channel: "9" })).rejects.toThrow(/no channel "9".*0 \(D0\), 1 \(D1\)/);
    await expect(read(session, { channel: "1" })).rejects.toThrow("shows no traffic on channel 1 (D1)");
  });
});

const sigrokCsv = (labels, row) =>
  `; CSV generated by libsigrok 0.5.2\n; Channels (2/8): D0, D3\n; Samplerate: 96 kHz\n${labels}\n${Array.from(SAMPLES, row).join("\n")}\n`;

const FORMS = {
  "a session": SESSION,
  "a stored session": sessionOf(SAMPLES, 96_000, { zip: { stored: true } }),
  "a session of 3-byte samples, cut inside them into many parts": sessionOf(
    Uint8Array.from([...SAMPLES].flatMap((level) => [0, 0, level << 4])),
    96_000,
    { unitBytes: 3, partBytes: 2000 },
  ),
  "an old session": zipOf({
    version: "1",
    "logic-1": SAMPLES,
    metadata: "[device 1]\ncapturefile = logic-1\nunitsize = 1\nsamplerate = 96 kHz\nprobe1 = RX\n",
  }),
  "a Saleae capture": salOf(),
  "a Saleae capture with a trimmed start": salOf({ shown: [100, null] }),
  "a Saleae capture with a trimmed end": salOf({ shown: [null, SAMPLES.length - 100] }),
  "a Saleae capture that is trimmed at both ends": salOf({ shown: [100, SAMPLES.length - 100] }),
  "a plain VCD": vcdOf([LEVELS, 19_200]),
  "a VCD with vectors, unknown levels and comments": `$date today $end\n$timescale\n 100ps\n$end $var wire 8 # bus $end
    $var reg 1 $ rx [0] $end $var wire 1 1 other $end $enddefinitions $end $dumpvars bx $ z1 bxx # $end $comment #9 0$ $end
    ${CHANGES.map(([ns, level]) => `#${ns * 10} b${level} $ b1010 # 01`).join(" ")}`,
  "a Logic 2 table": tableOf("Time [s],Channel 0,Data", (time, level) => `${time},X,${level}`),
  "a Logic 1 table": tableOf("Time[s], Channel 0", (time, level) => `${(time - 0.01).toFixed(15)}, ${level}`),
  "a Logic 1 table of words": tableOf("Time[s], Data[Hex]", (time, level) => `${time}, ${level ? "1A" : "A"}`),
  "a table with clock times": tableOf("Time [s],RX", (time, level) => `2024-05-01T10:00:0${time}+00:00,${level}`),
  "a table with decimal commas": tableOf("Time [s];RX", (time, level) => `${time.replace(".", ",")};${level}`),
  "sigrok's table": sigrokCsv("logic,logic", (level) => `0,${level}`),
  "sigrok's table with times": sigrokCsv("microseconds,logic,logic", (level, at) => `${10 * (at + 1)},0,${level}`),
};

describe("the files", () => {
  test.each(Object.keys(FORMS))("%s gives the bytes", async (name) => {
    const capture = await read(FORMS[name]);
    expect(capture).toMatchObject({ hex: HEX, info: { baud: 19_200 } });
    expect(capture.notes).toHaveLength(1);
  });

  test.each(["a session", "a stored session", "a Saleae capture"])(
    "%s that is cut gives what it holds",
    async (name) => {
      const file = FORMS[name];
      const { hex, notes } = await read(file.subarray(0, file.indexOf("PK\x01\x02") - 40));
      expect(hex.length).toBeGreaterThan(40);
      expect(HEX.startsWith(hex)).toBe(true);
      expect(notes[0]).toContain("cut short");
      expect((await read(file.subarray(0, -5))).hex).toBe(HEX);
    },
  );

  test.each([
    ["another Saleae version", salOf({ version: 3 }), /version 3, type 100.*export the channel as CSV/],
    ["one part of a .sal file", saleaeChannelOf(SAMPLES, 96_000), /export the channel as CSV/],
    ["an office document", zipOf({ "word/document.xml": "<w/>" }), /office document/],
    ["a session past the limit", sessionOf(SAMPLES, 96_000, { zip: { zip64Bytes: 1e11 } }), /more than 64 GB/],
    ["a part longer than it says", sessionOf(SAMPLES, 96_000, { zip: { zip64Bytes: 500 } }), /longer than it says/],
    ["a VCD without a timescale", "$var wire 1 ! rx $end $enddefinitions $end\n", /no readable \$timescale/],
    ["a VCD whose time goes backward", `${VCD_HEAD}#5 1!\n#4 0!\n`, /#4, which is unreadable or goes backward/],
    ["rounded times", tableOf("Time [s],RX", (time, level) => `${time.slice(0, 5)},${level}`), /rounded too much/],
    ["sample numbers", "Sample, Channel 0\n0, 1\n55, 0\n", /export it again with times/],
  ])("%s is refused by name", async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test("any damage ends in bytes or in one message, and leaves no temporary file", async () => {
    const folder = scratch()();
    vi.stubEnv("TMPDIR", folder);
    onTestFinished(() => void vi.unstubAllEnvs());
    const channel = saleaeChannelOf(SAMPLES, 96_000);
    const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { maxLength: 4 });
    const names = fc.constantFrom("a Saleae channel", ...Object.keys(FORMS));
    const property = fc.asyncProperty(names, edits, fc.option(fc.nat(), { freq: 2 }), async (name, changes, cut) => {
      const bytes = Buffer.from(FORMS[name] ?? channel);
      for (const [at, byte] of changes) bytes[at % bytes.length] = byte;
      const spoiled = bytes.subarray(0, cut === null ? undefined : cut % bytes.length);
      await read(name in FORMS ? spoiled : zipOf({ "digital-0.bin": spoiled })).catch((error) => {
        if (!(error instanceof DptapError)) throw error;
      });
    });
    await fc.assert(property, { seed: 7, numRuns: 200 });
    expect(readdirSync(folder)).toEqual([]);
  });
});
