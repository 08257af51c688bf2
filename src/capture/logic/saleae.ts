import { startsWithText } from "../../base/bytes.js";
import { DptapError } from "../../base/errors.js";
import { NS_PER_S } from "../../base/wording.js";
import { CHUNK_BYTES } from "../chunk-builder.js";
import { Input } from "../input.js";
import type { Head } from "../readers/format.js";
import type { LogicRecording } from "./recording.js";
import { EXPORT_CSV, SALEAE_MAGIC } from "./saleae-names.js";
import type { SeekableFile } from "./seekable-file.js";
import type { Waveform } from "./waveform.js";
import { damaged, entryText, u64, unpacked, type ZipEntry, zipEntries } from "./zip.js";
import { bufferOf } from "./zip-names.js";

const KNOWN = { version: 1, type: 100 };
/** Two optional u64 values start here, each after a flag byte. The number of blocks follows them. */
const OPTIONAL_AT = 41;
const OPTIONAL_VALUES = 2;
const MAX_HEADER_BYTES = 67;
const BLOCK_HEADER_BYTES = 48;
const INDEX_ENTRY_BYTES = 20;
/** Real blocks have some 15 kB. */
const MAX_BLOCK_BYTES = 16e6;
const MAX_UNIX_MS = 8e15;

interface Header {
  readonly sampleNs: number;
  readonly startUnixMs: number | null;
  readonly blocks: number;
}

/** Null when it is cut short. */
async function readHeader(file: SeekableFile, input: Input): Promise<Header | null> {
  const bytes = bufferOf(await input.peek(MAX_HEADER_BYTES));
  if (bytes.length < 16) return null;
  const [version, type] = [bytes.readUInt32LE(8), bytes.readUInt32LE(12)];
  const isSaleae = startsWithText(bytes, SALEAE_MAGIC);
  if (!isSaleae || version !== KNOWN.version || type !== KNOWN.type) {
    const which = isSaleae ? ` (version ${version}, type ${type})` : "";
    throw new DptapError(`${file.name} is a Saleae capture in a layout that dptap cannot read${which}; ${EXPORT_CSV}`);
  }
  // In a trimmed capture, they are the first and last sample that Logic 2 shows. The blocks hold more, and all is read.
  let countAt = OPTIONAL_AT;
  for (let index = 0; index < OPTIONAL_VALUES; index++) {
    if (bytes[countAt] > 1) throw unknownLayout(file);
    countAt += bytes[countAt] === 1 ? 9 : 1;
  }
  if (bytes.length < countAt + 8) return null;
  const hertz = bytes.readDoubleLE(17);
  if (!(hertz >= 1 && hertz <= 1e12)) throw damaged(file, "its sample rate is impossible");
  input.skip(countAt + 8);
  const unixMs = u64(bytes, 25) + bytes.readDoubleLE(33);
  const startUnixMs = unixMs > 0 && unixMs < MAX_UNIX_MS ? unixMs : null;
  return { sampleNs: NS_PER_S / hertz, startUnixMs, blocks: u64(bytes, countAt) };
}

/** A part of one channel, run-length encoded. */
class Block {
  private at = 0;

  constructor(
    private readonly runs: Uint8Array,
    private level: number,
    public sample: number,
    readonly endSample: number,
  ) {}

  get done(): boolean {
    return this.at >= this.runs.length;
  }

  /**
   * A run is stored as its length - 1, high bits first. More bytes follow if bit 6 is set in the first byte, or bit 7
   * in a later byte.
   */
  playSome(waveform: Waveform, sampleNs: number): void {
    const { runs } = this;
    let { at, level, sample } = this;
    for (const end = Math.min(runs.length, at + CHUNK_BYTES); at < end; level ^= 1) {
      let length = runs[at] & 0x3f;
      for (let more = runs[at++] & 0x40; more !== 0 && at < runs.length; more = runs[at++] & 0x80)
        length = length * 128 + (runs[at] & 0x7f);
      waveform.set(level, sample * sampleNs);
      sample += length + 1;
    }
    Object.assign(this, { at, level, sample });
  }
}

function unknownLayout(file: SeekableFile): DptapError {
  return new DptapError(`${file.name} is damaged, or in a layout that dptap cannot read; ${EXPORT_CSV}`);
}

/** The runs are followed by an index, whose first entry has the level that they start with. Null when cut short. */
async function readBlock(file: SeekableFile, input: Input): Promise<Block | null> {
  const through = async (length: number): Promise<Buffer | null> => {
    if (length > MAX_BLOCK_BYTES) throw unknownLayout(file);
    const bytes = await input.peek(length);
    return bytes.length < length ? null : bufferOf(bytes);
  };
  const header = await through(BLOCK_HEADER_BYTES);
  if (header === null) return null;
  const runsEnd = BLOCK_HEADER_BYTES + u64(header, 40);
  const indexAt = runsEnd + 8;
  const counted = await through(indexAt);
  if (counted === null) return null;
  const end = indexAt + u64(counted, runsEnd) * INDEX_ENTRY_BYTES;
  if (end === indexAt) throw unknownLayout(file);
  const bytes = await through(end);
  if (bytes === null) return null;
  input.skip(end);
  return new Block(bytes.subarray(BLOCK_HEADER_BYTES, runsEnd), bytes[indexAt + 16] & 1, u64(bytes, 0), u64(bytes, 8));
}

interface Row {
  readonly name?: unknown;
  readonly channel?: { readonly type?: unknown; readonly deviceChannel?: unknown };
}

/** The names are optional, so a `meta.json` with another structure is not an error. */
function channelNames(meta: string): Map<unknown, string> {
  try {
    const rows: Row[] = JSON.parse(meta).data.rowsSettings;
    const digital = rows.filter((row) => row.channel?.type === "Digital" && typeof row.name === "string");
    return new Map(digital.map((row) => [row.channel?.deviceChannel, String(row.name)]));
  } catch {
    return new Map();
  }
}

/** A capture of Saleae Logic 2: a zip archive with one entry per channel. Saleae does not document the layout. */
export async function openSaleae(file: SeekableFile, _: Head, notes: string[]): Promise<LogicRecording> {
  const entries = await zipEntries(file, notes);
  const names = channelNames(await entryText(file, entries, "meta.json"));
  const channels = entries
    .map(({ name }, slot) => ({ number: Number(/^digital-(\d{1,4})\.bin$/.exec(name)?.[1]), slot }))
    .filter(({ number }) => !Number.isNaN(number))
    .map(({ number, slot }) => ({ number, slot, name: names.get(number) ?? `Channel ${number}` }))
    .sort((a, b) => a.number - b.number);
  const inputOf = (entry: ZipEntry): Input => new Input(file.name, unpacked(file, entry), entry.bytes);
  let input = channels.length > 0 ? inputOf(entries[Math.min(...channels.map(({ slot }) => slot))]) : null;
  const first = input && (await readHeader(file, input).finally(() => input?.close()));
  return {
    source: "logic analyzer, Saleae capture",
    channels,
    sampleNs: first?.sampleNs ?? null,
    start: { startUnixMs: first?.startUnixMs ?? null },
    storesChannelsApart: true,
    progress: () => input?.progress() ?? null,
    async *play([waveform]) {
      const entry = entries[waveform.channel.slot];
      input = inputOf(entry);
      try {
        const header = await readHeader(file, input);
        for (let index = 0, sample = 0; header !== null && index < header.blocks; index++) {
          const block = await readBlock(file, input);
          if (block === null && entry.crc === null) return;
          if (block === null || block.sample < sample) throw unknownLayout(file);
          do {
            block.playSome(waveform, header.sampleNs);
            sample = block.sample;
            if (block.done ? sample !== block.endSample : sample > block.endSample) throw unknownLayout(file);
            yield sample * header.sampleNs;
          } while (!block.done);
        }
        // The entry's checksum is checked only when we read past its end.
        await input.peek(1);
      } finally {
        await input.close();
      }
    },
  };
}
