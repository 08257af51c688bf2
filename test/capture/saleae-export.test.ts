import { describe, expect, test } from "vitest";
import { dptap, scratch } from "../support/cli.js";
import { read } from "../support/read.js";
import { lineLevels } from "../support/uart.js";
import { frame, repeat, runEvents } from "../support/wire.js";
import { logic1ExportOf, saleaeExportOf } from "./logic-files.js";

const TRAFFIC = repeat(5, () => ["100502495016", frame(2, 5, 0x00), "dc0202"]).flat();
const HEX = TRAFFIC.join("");
const LEVELS = lineLevels(TRAFFIC);
/** The bit and the new level of each change. */
const CHANGES = LEVELS.flatMap((level, bit) => (level === LEVELS[bit - 1] ? [] : [[bit, level]]));
const from = (seconds) => CHANGES.map(([bit, level]) => [seconds + bit / 19_200, level]);

describe("the binary export of Logic 2", () => {
  test.each([0, 1])("gives the bytes in version %d", async (version) => {
    const capture = await read(saleaeExportOf([from(0)], { version }));
    expect(capture).toMatchObject({ hex: HEX, info: { baud: 19_200, stamping: "start-bit" } });
    // The first start bit follows 40 idle bits.
    expect(capture.stampsNs[0]).toBeCloseTo(40e9 / 19_200, -1);
  });

  test("may start before its trigger, at a negative time", async () => {
    expect((await read(saleaeExportOf([from(-0.05)]))).hex).toBe(HEX);
  });

  test("has a gap, and no silent bus, where nothing was recorded", async () => {
    const capture = await read(saleaeExportOf([from(0), from(30)], { version: 1 }));
    expect(capture.hex).toBe(HEX + HEX);
    const { ids, finding } = runEvents(capture);
    expect(ids).toContain("capture.gap");
    expect(ids.filter((id) => /silen|damage/.test(id))).toEqual([]);
    expect(finding("capture.gap").explanation).toContain("logic analyzer recorded nothing");
  });

  test("is read up to a cut", async () => {
    const { hex, notes } = await read(saleaeExportOf([from(0)]).subarray(0, -203));
    expect(hex.length).toBeGreaterThan(HEX.length - 24);
    expect(notes.join()).toContain("cut short");
  });

  test.each([
    ["an analog channel", saleaeExportOf([from(0)], { type: 1 }), /analog channel; export the digital/],
    ["a later version", saleaeExportOf([from(0)], { version: 2 }), /version 2.*as CSV/],
    ["times that go backward", saleaeExportOf([[...from(1), ...from(1.01)]]), /impossible times/],
  ])("is refused for %s", async (_, content, message) => {
    await expect(read(content)).rejects.toThrow(message);
  });

  test("as a folder is one recording, in which the bus's channel is found", () => {
    const folder = scratch();
    folder("digital_0.bin", saleaeExportOf([[[0, 1]]]));
    folder("digital_3.bin", saleaeExportOf([from(0)]));
    folder("analog_3.bin", saleaeExportOf([from(0)], { type: 1 }));
    const { stdout, stderr } = dptap(["decode", folder(), "--fields", "hex", "--format", "csv"]);
    expect(stdout.replace(/\s/g, "").toLowerCase()).toBe(`hex${HEX}`);
    expect(stderr).toMatch(/analog_3.bin is not a digital channel/);
    expect(stderr).toMatch(/channel 3/i);
  });
});

describe("the binary export of Logic 1", () => {
  const exported = (wordBytes) =>
    logic1ExportOf(
      CHANGES.map(([bit, level]) => [10 * bit, (level << 2) | 1]),
      wordBytes,
    );

  test.each([1, 2, 4, 8])("gives the bytes with words of %d bytes", async (wordBytes) => {
    expect(await read(exported(wordBytes), { sampleHz: 192_000 })).toMatchObject({ hex: HEX, info: { baud: 19_200 } });
  });

  test("asks for the sample rate, and is not taken for damaged bus data", async () => {
    await expect(read(exported(1))).rejects.toThrow(/Saleae Logic 1.*--samplerate/);
  });
});
