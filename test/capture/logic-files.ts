import { crc32, deflateRawSync } from "node:zlib";

/** Little-endian fields, each as its size in bytes and its value. */
function fields(...pairs) {
  return Buffer.from(
    pairs.flatMap(([size, value]) => Array.from({ length: size }, (_, at) => Math.floor(value / 256 ** at) % 256)),
  );
}

/** A zip archive. `sizesFollow` writes it as Saleae does, and `zip64Bytes` makes its directory claim that size. */
export function zipOf(contents, { sizesFollow = false, stored = false, zip64Bytes = 0 } = {}) {
  const parts = [];
  const directory = [];
  let offset = 0;
  for (const [title, content] of Object.entries(contents)) {
    const [name, bytes] = [Buffer.from(title), Buffer.from(content)];
    const packed = stored ? bytes : deflateRawSync(bytes);
    const how = fields([2, 20], [2, sizesFollow ? 8 : 0], [2, stored ? 0 : 8], [4, 0]);
    const sizes = (size) => fields([4, crc32(bytes)], [4, packed.length], [4, size]);
    const entry = Buffer.concat([
      Buffer.from("PK\x03\x04"),
      how,
      sizesFollow ? Buffer.alloc(12) : sizes(bytes.length),
      fields([2, name.length], [2, 0]),
      name,
      packed,
      ...(sizesFollow ? [Buffer.from("PK\x07\x08"), sizes(bytes.length)] : []),
    ]);
    const extra = zip64Bytes ? fields([2, 1], [2, 8], [8, zip64Bytes]) : Buffer.alloc(0);
    directory.push(Buffer.from("PK\x01\x02\x14\x00"), how, sizes(zip64Bytes ? 0xffffffff : bytes.length));
    directory.push(fields([2, name.length], [2, extra.length], [10, 0], [4, offset]), name, extra);
    parts.push(entry);
    offset += entry.length;
  }
  const listing = Buffer.concat(directory);
  const end = fields([4, 0], [2, parts.length], [2, parts.length], [4, listing.length], [4, offset], [2, 0]);
  return Buffer.concat([...parts, listing, Buffer.from("PK\x05\x06"), end]);
}

/** A sigrok session with the channels D0, D1 and so on. */
export function sessionOf(samples, hertz, { unitBytes = 1, partBytes = 1 << 22, zip = {} } = {}) {
  const probes = Array.from({ length: 8 * unitBytes }, (_, bit) => `probe${bit + 1}=D${bit}\n`).join("");
  const contents = {
    version: "2",
    metadata: `[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\ntotal probes=${8 * unitBytes}\nsamplerate=${hertz / 1000} kHz\n${probes}unitsize=${unitBytes}\n`,
  };
  for (let part = 0; part * partBytes < samples.length; part++)
    contents[`logic-1-${part + 1}`] = samples.subarray(part * partBytes, (part + 1) * partBytes);
  return zipOf(contents, zip);
}

/** One channel of a .sal file, in blocks of 1000 samples. `shown` holds the header's two optional values. */
export function saleaeChannelOf(samples, hertz, { version = 1, shown = [null, null] } = {}) {
  const blocks = [];
  for (let first = 0; first < samples.length; first += 1000) {
    const levels = samples.subarray(first, first + 1000);
    const runs = levels
      .join("")
      .match(/0+|1+/g)
      .map((run) => run.length - 1)
      .flatMap((value) => (value < 64 ? [value] : [0x40 | (value >> 7), value & 0x7f]));
    const numbers = [first, first + levels.length, levels.length, hertz, 1, runs.length];
    const index = fields([8, 1], [16, 0], [4, levels[0]]);
    blocks.push(Buffer.concat([fields(...numbers.map((number) => [8, number])), Buffer.from(runs), index]));
  }
  return Buffer.concat([
    Buffer.from("<SALEAE>"),
    fields([4, version], [4, 100], [1, 1]),
    Buffer.from(Float64Array.of(hertz).buffer),
    fields([8, 1_700_000_000_000], [8, 0]),
    ...shown.map((sample) => (sample === null ? fields([1, 0]) : fields([1, 1], [8, sample]))),
    fields([8, blocks.length]),
    ...blocks,
  ]);
}

const doubles = (values) => Buffer.from(Float64Array.from(values).buffer);

/**
 * One channel of Saleae's binary export, as their article "Binary Export Format" lays it out. Each stretch is a list of
 * [seconds, level], whose first entry is the level at its start. Version 0 has one stretch.
 */
export function saleaeExportOf(stretches, { version = 0, type = 0, hertz = 1e7 } = {}) {
  return Buffer.concat([
    Buffer.from("<SALEAE>"),
    fields([4, version], [4, type], ...(version > 0 ? [[8, stretches.length]] : [])),
    ...stretches.flatMap(([[begin, level], ...edges]) => [
      fields([4, level]),
      doubles([...(version > 0 ? [hertz] : []), begin, (edges.at(-1)?.[0] ?? begin) + 0.002]),
      fields([8, edges.length]),
      doubles(edges.map(([seconds]) => seconds)),
    ]),
  ]);
}

/** The binary export of Saleae Logic 1: a sample number and a word for each of [sample, word]. */
export const logic1ExportOf = (changes, wordBytes) =>
  fields(
    ...changes.flatMap(([sample, word]) => [
      [8, sample],
      [wordBytes, word],
    ]),
  );
