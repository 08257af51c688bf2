import { readdirSync } from "node:fs";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { packContent, unpackContent } from "../../src/capture/dptap/events.js";
import { Input } from "../../src/capture/input.js";
import { readCapture, readStream } from "../../src/capture/open.js";
import { readPcap } from "../../src/capture/pcap/reader.js";
import { scratch } from "../support/cli.js";
import { drain, inputOf, read } from "../support/read.js";
import { runEvents } from "../support/wire.js";
import { classicOf, inBursts, packetsIn, pcapngOf, profibusPackets, profinetPackets } from "./pcap-files.js";

const CARRIERS = [
  ["PROFINET", 1, profinetPackets(3)],
  ["PROFIBUS", 257, profibusPackets(6000)],
];
const FORMATS = [
  ["pcapng", (link, packets) => pcapngOf([link, link], packets)],
  ["pcap", classicOf],
];
const SMALL = { heldBytes: 0, memoryBytes: 100_000, fileBytes: 1e9 };

const faultsOf = (capture) =>
  runEvents(capture).findings.flatMap(({ id, severity }) => (severity === "info" ? [] : id));
const gapsOf = ({ events }) => events.flatMap(({ reason }) => reason ?? []);
const hexOf = (packets) => packets.map(({ bytes }) => bytes.toString("hex")).join("");
const limited = async (file, limits) => drain(await readPcap(inputOf(file), file[0] === 0x0a, {}, limits));
const setBack = (packets, from, ms) =>
  packets.map((packet) => (packet.ns >= from ? { ...packet, ns: packet.ns - ms * 1e6 } : packet));

function expectSorted(capture, packets) {
  expect(capture.hex === hexOf(packets), "the bytes are in time order").toBe(true);
  const shiftNs = capture.stampsNs[0] - packets[0].ns;
  expect(packets.findIndex(({ ns }, index) => ns + shiftNs !== capture.stampsNs[index])).toBe(-1);
  expect(capture.notes).toEqual([expect.stringContaining("not in time order")]);
  expect(gapsOf(capture)).toEqual([]);
}

function expectOneStepBack(capture, packets) {
  expect(capture.hex === hexOf(packets), "the bytes are in their true order").toBe(true);
  expect(capture.stampsNs.findIndex((ns, index, all) => ns < all[index - 1])).toBe(-1);
  expect(gapsOf(capture)).toEqual(["clock-set-back"]);
  expect(faultsOf(capture)).toEqual([]);
}

describe.each(CARRIERS)("%s", (_, link, packets) => {
  const middleNs = packets[packets.length >> 1].ns;

  describe.each(FORMATS)("in %s", (_, fileOf) => {
    test("packets in order get no note", async () => {
      const capture = await read(fileOf(link, packets));
      expect(capture.hex === hexOf(packets)).toBe(true);
      expect([capture.notes, faultsOf(capture)]).toEqual([[], []]);
    });

    test.each([
      [3, 1],
      [250, 0],
      [250, 1],
      [2200, 0],
      [1e6, 0],
      [1e6, 1],
    ])("bursts of %d ms that start with interface %d are sorted", async (ms, first) => {
      const file = fileOf(link, inBursts(packets, ms, first));
      expectSorted(await read(file), packets);
      expectSorted(await limited(file, SMALL), packets);
    });

    test.each([50, 1000, 3_600_000])("a clock that is set back by %d ms moves no packet", async (ms) => {
      const capture = await read(fileOf(link, setBack(packets, middleNs, ms)));
      expectOneStepBack(capture, packets);
      expect(capture.notes).toEqual([expect.stringContaining("the stamps go back")]);
      const { startUnixMs } = capture.events.find(({ type }) => type === "clock");
      // The usual pause before the first packet with the new time is not known.
      expect(Math.abs(capture.info.startUnixMs - startUnixMs - ms)).toBeLessThan(3);
    });

    test.each([250, 1e6])("the clock is set back while the interfaces are written in bursts of %d ms", async (ms) => {
      const file = fileOf(link, setBack(inBursts(packets, ms), middleNs, 60_000));
      expectOneStepBack(await read(file), packets);
    });
  });

  test.each([
    ["neighbours that have changed places", (index) => (index % 7 === 3 ? index + 1.5 : index)],
    [
      "blocks that have changed places",
      (index) =>
        index >= 1000 && index < 3000 ? index + 2000.5 : index - 2000 * Number(index >= 3000 && index < 5001),
    ],
    ["every second cycle after all others", (index) => index + (index & 2) * 1e6],
  ])("%s are sorted", async (name, place) => {
    const order = packets.map((_, index) => index).sort((a, b) => place(a) - place(b));
    const lanes = name.startsWith("every") ? [link, link] : [link];
    const file = pcapngOf(
      lanes,
      order.map((index) => ({ ...packets[index], on: (index >> 1) % lanes.length })),
    );
    expectSorted(await read(file), packets);
  });

  test("a gzipped file and a pipe are sorted like a file", async () => {
    const file = classicOf(link, inBursts(packets, 1e6));
    expectSorted(await read(gzipSync(file)), packets);
    expectSorted(await drain(await readCapture(new Input("pipe", inputOf(file, 4096)))), packets);
  });

  test("one packet with a stamp of long ago does not look like a pause", async () => {
    const odd = packets.map((packet, index) => (index === 4001 ? { ...packet, ns: -1e15 } : packet));
    const capture = await read(classicOf(link, odd));
    expect(capture.stampsNs).toHaveLength(packets.length);
    expect(runEvents(capture).diagnosis.capture.seconds).toBeLessThan(20);
    expect(faultsOf(capture).filter((id) => /watchdog|silent|lost/.test(id))).toEqual([]);
  });

  test("a real pause is still found after sorting", async () => {
    const paused = packets.map((packet) => (packet.ns >= middleNs ? { ...packet, ns: packet.ns + 9e9 } : packet));
    const capture = await read(pcapngOf([link, link], inBursts(paused, 1e6)));
    expect(faultsOf(capture)).toContainEqual(expect.stringMatching(/watchdog-timeout|line.silent/));
  });

  test.each(FORMATS)(
    "a %s file that there is no room to sort is refused, and gives no false finding",
    async (_, fileOf) => {
      const reading = limited(fileOf(link, inBursts(packets, 1e6)), { ...SMALL, fileBytes: 0 });
      await expect(reading).rejects.toThrow(/too far out of time order.*reordercap/);
    },
  );
});

test("pn.packet stays the packet's number in the file, also in a stored page", async () => {
  const packets = CARRIERS[0][2].slice(0, 300).map((packet, index) => ({ ...packet, index }));
  const inFile = inBursts(packets, 50);
  const capture = await read(pcapngOf([1, 1], inFile));
  const numbers = packets.map((packet) => inFile.indexOf(packet) + 1);
  for (const each of [capture, unpackContent(packContent(capture))])
    expect(runEvents(each).items.map(({ fields }) => fields["pn.packet"])).toEqual(numbers);
});

test("a reply that is stamped just before its request stays after it", async () => {
  const packets = profibusPackets(50);
  const early = packets.map((packet, index) => (index === 41 ? { ...packet, ns: packets[40].ns - 1000 } : packet));
  const capture = await read(classicOf(257, early));
  expect(capture).toMatchObject({ hex: hexOf(packets), notes: [expect.stringContaining("order was kept")] });
});

test("the temporary file is gone afterwards", async () => {
  const folder = scratch()();
  vi.stubEnv("TMPDIR", folder);
  onTestFinished(() => void vi.unstubAllEnvs());
  const [, link, packets] = CARRIERS[0];
  expectSorted(await limited(classicOf(link, inBursts(packets, 1e6)), SMALL), packets);
  expect(readdirSync(folder)).toEqual([]);
});

test("a live pipe gives its packets in order while it is still open", async () => {
  const packets = CARRIERS[0][2].slice(0, 1000);
  const pipe = new PassThrough();
  pipe.write(pcapngOf([1, 1], inBursts(packets, 250)));
  const { events } = await readStream(new Input("pipe", pipe), {});
  const seen = [];
  for await (const event of events) if (seen.push(...packetsIn([event])) === packets.length) break;
  pipe.end();
  expect(hexOf(seen)).toBe(hexOf(packets));
});

test("live packets that come after later ones were passed on are kept, between gaps", async () => {
  const packets = CARRIERS[0][2].slice(0, 1000);
  const isLate = ({ on }, index) => on === 1 && index > 600 && index < 900;
  const early = packets.filter((packet, index) => !isLate(packet, index) && (index < 900 || packet.on === 0));
  const pipe = new PassThrough();
  pipe.write(pcapngOf([1, 1], early));
  const capture = await readStream(new Input("pipe", pipe), {});
  const events = [];
  for await (const event of capture.events) {
    events.push(event);
    if (!pipe.writableEnded && packetsIn(events).length === early.length)
      pipe.end(pcapngOf([1, 1], packets.filter(isLate)));
  }
  const count = packets.filter(isLate).length;
  expect(packetsIn(events)).toHaveLength(early.length + count);
  expect(gapsOf({ events })).toEqual(Array(count + 1).fill("out-of-order"));
  expect(capture.notes).toContainEqual(expect.stringContaining(`${count} packets came too late`));
});
