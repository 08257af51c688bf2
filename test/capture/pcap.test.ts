import { expect, test } from "vitest";
import { read } from "../support/read.js";
import { runEvents } from "../support/wire.js";

const POLL = "100902495416";
const bytes = (...parts) => Buffer.from(parts.join("").replaceAll(" ", ""), "hex");
const classic = (magic, link, ...records) => bytes(magic, "0002 0004 00000000 00000000 0000ffff", link, ...records);
const record = (seconds, fraction, hex = POLL) =>
  `${seconds} ${fraction} ${(hex.length / 2).toString(16).padStart(8, "0").repeat(2)} ${hex}`;

test.each([
  ["microseconds", "a1b2c3d4", 1_000_500_000],
  ["nanoseconds", "a1b23c4d", 1_000_000_500],
])("a big-endian pcap in %s", async (_, magic, secondNs) => {
  const capture = await read(
    classic(magic, "00000101", record("00000064", "00000000"), record("00000065", "000001f4")),
  );
  expect(capture).toMatchObject({
    hex: POLL + POLL,
    stampsNs: [0, secondNs],
    info: { stamping: "packet", startUnixMs: 100_000 },
  });
});

test.each([
  ["big", "a1b2cd34 0002 0004 00000000 00000000 0000ffff 00000093", "00000064 000001f4 00000006 00000006"],
  ["little", "34cdb2a1 0200 0400 00000000 00000000 ffff0000 93000000", "64000000 f4010000 06000000 06000000"],
])("a %s-endian modified pcap has 8 more bytes before each packet", async (_, header, recordHeader) => {
  const packet = `${recordHeader} 00000002 0800 04 00 ${POLL}`;
  expect(await read(bytes(header, packet, packet))).toMatchObject({
    hex: POLL + POLL,
    notes: [],
    info: { startUnixMs: 100_000.5 },
  });
});

test("a big-endian pcapng in units of 1/1024 s, with a second interface of another kind", async () => {
  const packet = (on, ticks) => `00000006 00000028 ${on} 00000000 ${ticks} 00000006 00000006 ${POLL}0000 00000028`;
  const capture = await read(
    bytes(
      "0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c",
      "00000001 0000001c 0093 0000 00000000 0009 0001 8a000000 0000001c",
      "00000001 00000014 00e3 0000 00000000 00000014",
      packet("00000000", "00000400"),
      packet("00000001", "00000400"),
      packet("00000000", "00000600"),
    ),
  );
  expect(capture).toMatchObject({
    hex: POLL + POLL,
    stampsNs: [0, 5e8],
    notes: [expect.stringContaining("1 packet from other")],
  });
});

test("a file that is cut short or damaged gives the packets before that, with a note", async () => {
  const whole = classic("a1b2c3d4", "00000093", record("00000001", "00000000"), record("00000002", "00000000"));
  expect(await read(whole.subarray(0, -3))).toMatchObject({ hex: POLL, notes: [expect.stringContaining("cut short")] });
  expect(await read(Buffer.concat([whole, Buffer.alloc(20, 0xff)]))).toMatchObject({
    hex: POLL + POLL,
    notes: [expect.stringContaining("damaged after 2 packets")],
  });
});

test.each([
  ["00000001", `${"00".repeat(12)}0806${"00".repeat(28)}`, "Ethernet capture without PROFINET"],
  ["000000e3", POLL, "CAN traffic"],
  ["00000071", POLL, '"any" interface'],
])("link type %s is named for what it is", async (link, hex, message) => {
  await expect(read(classic("a1b2c3d4", link, record("00000001", "00000000", hex)))).rejects.toThrow(message);
});

test("a packet that the snap length has cut is a fragment and no damage, with a note", async () => {
  const cut = "00000002 00000000 00000004 00000006 10090249";
  const capture = await read(
    classic("a1b2c3d4", "00000093", record("00000001", "00000000"), cut, record("00000003", "00000000")),
  );
  expect(capture.notes).toEqual([expect.stringContaining("snap length cut off the end of 1 packet")]);
  expect(runEvents(capture).diagnosis.capture).toMatchObject({ telegrams: 2, fragments: 1 });
});

test("nanosecond times keep their last digit where the count's high half changes", async () => {
  const packet = (ticks) => `00000006 00000028 00000000 ${ticks} 00000006 00000006 ${POLL}0000 00000028`;
  const capture = await read(
    bytes(
      "0a0d0d0a 0000001c 1a2b3c4d 00010000 ffffffffffffffff 0000001c",
      "00000001 0000001c 0093 0000 00000000 0009 0001 09000000 0000001c",
      packet("18000000 ffffffff"),
      packet("18000001 00000002"),
    ),
  );
  expect(capture.stampsNs).toEqual([0, 3]);
});
