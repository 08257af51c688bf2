import { crc32 } from "node:zlib";
import { VG1_SCENARIOS } from "../../src/sim/profinet/vg1.js";
import { repeat, talk, timedCapture } from "../support/wire.js";

const START_S = 1_700_000_000;

export function words(...values) {
  return Buffer.from(Uint32Array.from(values).buffer);
}

/** A packet is `{ bytes, ns }`. It may have `on`, the number of its interface, and `missing` bytes. */
export function classicOf(link, packets) {
  const records = packets.flatMap(({ bytes, ns, missing = 0 }) => {
    const seconds = Math.floor(ns / 1e9);
    return [words(START_S + seconds, ns - seconds * 1e9, bytes.length, bytes.length + missing), bytes];
  });
  return Buffer.concat([words(0xa1b23c4d, 0x00040002, 0, 0, 0xffff, link), ...records]);
}

function block(type, ...parts) {
  const body = Buffer.concat(parts);
  const length = 12 + ((body.length + 3) & ~3);
  return Buffer.concat([words(type, length), body, Buffer.alloc(-body.length & 3), words(length)]);
}

export function pcapngOf(links, packets, options = []) {
  return Buffer.concat([
    block(0x0a0d0d0a, words(0x1a2b3c4d, 1, -1, -1)),
    ...links.map((link) => block(1, words(link, 0, 0x00010009, 9, ...options))),
    ...packets.map(({ bytes, ns, on = 0 }) => {
      const ticks = BigInt(START_S) * 1_000_000_000n + BigInt(ns);
      return block(6, words(on, Number(ticks >> 32n), Number(ticks & 0xffffffffn), bytes.length, bytes.length), bytes);
    }),
  ]);
}

export function packetsIn(events) {
  return [...events]
    .filter(({ type }) => type === "chunk")
    .flatMap(({ bytes, offsets, stampsNs }) =>
      [...offsets].map((at, piece) => ({
        bytes: Buffer.from(bytes.subarray(at, offsets[piece + 1])),
        ns: Math.round(stampsNs[piece]),
      })),
    );
}

/** A healthy network as a tap gives it: the controller's frames on interface 0, and the device's on interface 1. */
export function profinetPackets(seconds) {
  const packets = packetsIn(VG1_SCENARIOS["vg1-healthy"].simulate({ seconds }).events);
  const controller = packets[0].bytes[11];
  return packets.map((packet) => ({ ...packet, on: Number(packet.bytes[11] !== controller) }));
}

/** A healthy bus with a cycle of about 2.5 ms: the requests on interface 0, and the replies on interface 1. */
export function profibusPackets(cycles) {
  const slave = talk();
  const steps = [slave.startUp({ cfg: "f1" }), repeat(cycles, () => [slave.exchange("047f 2000", "0337 2000"), 2])];
  return packetsIn(timedCapture(steps).events).map((packet, index) => ({ ...packet, on: index % 2 }));
}

/** In the order of a program that empties each interface's buffer in turn, every `ms`. */
export function inBursts(packets, ms, first = 0) {
  const turn = ({ ns, on }) => 2 * Math.floor(ns / (ms * 1e6)) + (on ^ first);
  return packets.toSorted((a, b) => turn(a) - turn(b));
}

export const withFcs = (bytes) => Buffer.concat([bytes, words(crc32(bytes))]);

const preamble = (...delimiter) => Buffer.from([...Array(8 - delimiter.length).fill(0x55), ...delimiter]);

export const express = (bytes) => Buffer.concat([preamble(0xd5), withFcs(bytes)]);

/** The mPackets of a frame with the count 1 that is preempted at these places. */
export function preempted(bytes, ...cuts) {
  return [...cuts, bytes.length].map((end, index) =>
    Buffer.concat([
      index === 0 ? preamble(0x4c) : preamble(0x52, [0xe6, 0x4c, 0x7f, 0xb3][(index - 1) % 4]),
      bytes.subarray(cuts[index - 1] ?? 0, end),
      words(crc32(bytes.subarray(0, end)) ^ (end < bytes.length ? 0xffff : 0)),
    ]),
  );
}

/** A header of version 1 with these further bits. */
export const netAnalyzer = (payload, bits = 0) =>
  Buffer.concat([words(0x400 | (payload.length << 16) | bits), payload]);
