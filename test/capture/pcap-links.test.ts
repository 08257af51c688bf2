import { describe, expect, test } from "vitest";
import { readPcap } from "../../src/capture/pcap/reader.js";
import { drain, inputOf, read } from "../support/read.js";
import { repeat, runEvents } from "../support/wire.js";
import {
  classicOf,
  express,
  netAnalyzer,
  pcapngOf,
  preempted,
  profibusPackets,
  profinetPackets,
  withFcs,
  words,
} from "./pcap-files.js";

const FRAMES = profinetPackets(0.1).map(({ bytes, ns }) => ({ bytes, ns }));
const TELEGRAMS = profibusPackets(20);
const ARP = Buffer.from(`ffffffffffff0200000000090806${"00".repeat(46)}`, "hex");
const hexOf = (packets) => packets.map(({ bytes }) => bytes.toString("hex")).join("");
const on = (id, packets) => packets.map((packet) => ({ ...packet, on: id }));
const many = (count, bytes) => repeat(count, (index) => ({ bytes, ns: index - count }));
/** Each frame gives one packet or several. */
const wrapped = (wrap) =>
  FRAMES.flatMap(({ bytes, ns }, index) => [wrap(bytes, index)].flat().map((each) => ({ bytes: each, ns })));
const flipped = (bytes, at) => bytes.map((byte, index) => (index === at ? byte ^ 1 : byte));

describe("another interface's packets come first", () => {
  test.each([
    [
      "Ethernet before PROFIBUS",
      [1, 257],
      many(40_000, ARP),
      TELEGRAMS,
      "40,000 packets from other interfaces: 0 (Ethernet)",
    ],
    ["a PROFINET broadcast before PROFIBUS", [1, 147], FRAMES.slice(0, 1), TELEGRAMS, "1 packet from other"],
    ["another use of link type 147 before PROFINET", [147, 1], many(3, ARP), FRAMES, "3 packets from other"],
    ["CAN before PROFINET", [227, 1], many(3, ARP), FRAMES, "0 (link type 227)"],
  ])("%s", async (_, links, foreign, own, note) => {
    const capture = await read(pcapngOf(links, [...foreign, ...on(1, own)]));
    expect(capture).toMatchObject({ hex: hexOf(own), notes: [expect.stringContaining(note)] });
    expect(capture.info.carrier).toBe(own === FRAMES ? "ethernet" : undefined);
  });

  test("more other traffic than can be held back is left out with a note", async () => {
    const file = classicOf(1, [...many(5000, ARP), ...FRAMES]);
    const limits = { heldBytes: 0, memoryBytes: 100_000, fileBytes: 0 };
    const capture = await drain(await readPcap(inputOf(file), false, {}, limits));
    expect(capture.hex.endsWith(hexOf(FRAMES))).toBe(true);
    expect(capture.notes).toEqual([expect.stringContaining("other Ethernet traffic at the start")]);
  });

  test("of two buses the first is read, and --channel chooses the other", async () => {
    const file = pcapngOf([257, 1], [...on(0, TELEGRAMS), ...on(1, FRAMES)]);
    expect(await read(file)).toMatchObject({ hex: hexOf(TELEGRAMS), notes: [expect.stringContaining("--channel")] });
    expect((await read(file, { channel: "1" })).hex).toBe(hexOf(FRAMES));
    await expect(read(file, { channel: "2" })).rejects.toThrow("--channel can be 0 to 1");
  });
});

describe("frames in a wrapping", () => {
  const longFrameInParts = (bytes) => preempted(bytes, ...(bytes.length > 400 ? [60, 120, 180, 240, 300, 360] : []));

  test.each([
    ["netANALYZER", 240, (bytes) => netAnalyzer(withFcs(bytes))],
    ["netANALYZER with a short preamble", 240, (bytes) => netAnalyzer(withFcs(bytes), 0x40)],
    ["transparent netANALYZER", 241, (bytes) => netAnalyzer(express(bytes), 0x200)],
    ["express mPackets", 274, express],
    ["mPackets with a short preamble", 274, (bytes) => express(bytes).subarray(6)],
    ["preempted mPackets", 274, longFrameInParts],
    ["Ethernet with a declared FCS", 0x24000001, withFcs],
  ])("%s gives the plain frames", async (_, link, wrap) => {
    const capture = await read(classicOf(link, wrapped(wrap)));
    expect(capture).toMatchObject({ hex: hexOf(FRAMES), notes: [] });
    expect(runEvents(capture).diagnosis.capture).toMatchObject({ telegrams: FRAMES.length, damaged: 0 });
  });

  test.each([4, 32])("a pcapng interface with an FCS length of %d gives the plain frames", async (length) => {
    expect((await read(pcapngOf([1], wrapped(withFcs), [0x0001000d, length]))).hex).toBe(hexOf(FRAMES));
  });

  test.each([
    ["netANALYZER's FCS error bit", 240, (bytes, isBad) => netAnalyzer(withFcs(bytes), isBad ? 0x04 : 0)],
    ["a wrong CRC of an mPacket", 274, (bytes, isBad) => flipped(express(bytes), isBad ? 40 : -1)],
  ])("%s makes a damaged item", async (_, link, wrap) => {
    const packets = wrapped((bytes, index) => wrap(bytes, index === 50));
    const { items, finding } = runEvents(await read(classicOf(link, packets)));
    expect(items.filter(({ kind }) => kind === "damaged")).toMatchObject([
      { n: 51, summary: expect.stringContaining("wrong FCS") },
    ]);
    expect(finding("line.damage").explanation).toBe("The tap received 1 with a wrong FCS or another error.");
  });

  test("an express frame between two fragments comes first, and each keeps Wireshark's number", async () => {
    const [connect, cyclic] = [FRAMES[2].bytes, FRAMES[4].bytes];
    const [start, rest] = preempted(connect, 100);
    const capture = await read(
      classicOf(
        274,
        [start, express(cyclic), rest].map((bytes, ns) => ({ bytes, ns })),
      ),
    );
    expect(runEvents(capture).items.map(({ hex, fields }) => [hex, fields["pn.packet"]])).toEqual([
      [cyclic.toString("hex"), 2],
      [connect.toString("hex"), 3],
    ]);
  });

  test("fragments without their other parts are left out with a note", async () => {
    const [start, , last] = preempted(FRAMES[2].bytes, 100, 200);
    const packets = wrapped((bytes, index) => [...(index === 9 ? [start, last] : []), express(bytes)]);
    expect(await read(classicOf(274, packets))).toMatchObject({
      hex: hexOf(FRAMES),
      notes: [expect.stringContaining("2 packets with a part of a preempted frame")],
    });
  });

  test("a netANALYZER's GPIO events and time ticks are no frames", async () => {
    const others = [netAnalyzer(ARP, 0x100), words(0x30000800)];
    const packets = wrapped((bytes, index) => [...(index === 0 ? others : []), netAnalyzer(withFcs(bytes))]);
    expect(await read(classicOf(240, packets))).toMatchObject({
      hex: hexOf(FRAMES),
      notes: [expect.stringContaining("2 packets with a netANALYZER's time tick or GPIO event")],
    });
  });

  test("frames that an overflowing netANALYZER dropped are a gap, and no watchdog timeout", async () => {
    const packets = wrapped((bytes) => netAnalyzer(withFcs(bytes)));
    const entries = [words(0x20000800), words(0x20000801)].map((bytes, end) => ({
      bytes,
      ns: packets[60 + 80 * end].ns,
    }));
    const idsWith = async (between) =>
      runEvents(await read(classicOf(240, [...packets.slice(0, 60), ...between, ...packets.slice(140)]))).ids;
    expect(await idsWith([])).toContain("pn.watchdog-timeout");
    expect(await idsWith(entries)).toEqual(["capture.gap"]);
  });

  test("a snap length that cuts only the FCS leaves the frame whole", async () => {
    const packets = wrapped((bytes) => netAnalyzer(withFcs(bytes)).subarray(0, -3));
    const capture = await read(
      classicOf(
        240,
        packets.map((packet) => ({ ...packet, missing: 3 })),
      ),
    );
    expect(capture).toMatchObject({ hex: hexOf(FRAMES), notes: [] });
  });
});
