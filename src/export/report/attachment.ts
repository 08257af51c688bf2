import { joinBytes } from "../../base/bytes.js";
import type { BusModel } from "../../bus/model.js";
import type { BusRecord } from "../../bus/record.js";
import type { Marker } from "../../capture/capture.js";
import { DptapWriter } from "../../capture/dptap/writer.js";
import { Excerpt } from "../excerpt.js";
import type { Exporter } from "../exporter.js";
import type { RecordSample } from "./record-sample.js";
import type { SampledRecord } from "./sampled-record.js";

const MAX_BYTES = 1_000_000;
/**
 * The sizes that are tried for a partial excerpt, in telegram bytes. The stations' setups add to this, and can be
 * large.
 */
const PARTIAL_BYTES = [700_000, 70_000];
const STAMP_BYTES = 12;
/** The higher levels take three times as long, which is wasted on a capture that does not fit. */
const ZLIB_LEVEL = 3;

export interface Attachment {
  readonly bytes: Uint8Array;
  readonly telegrams: number;
}

/** Writes a .dptap excerpt to memory. It stops when the excerpt is too large for a report. */
export class AttachmentWriter implements Required<Exporter> {
  private readonly parts: Uint8Array[] = [];
  private size = 0;
  private telegrams = 0;
  private writer: DptapWriter | null = null;
  private readonly excerpt: Excerpt;

  constructor(bus: BusModel) {
    this.excerpt = new Excerpt(bus, (info) => {
      this.writer = new DptapWriter(this, info, ZLIB_LEVEL);
      return this.writer;
    });
  }

  /** Null if it is empty or too large. */
  get attachment(): Attachment | null {
    return this.fits && this.telegrams > 0 ? { bytes: joinBytes(this.parts), telegrams: this.telegrams } : null;
  }

  private get fits(): boolean {
    return this.size <= MAX_BYTES;
  }

  write(bytes: Uint8Array): void {
    this.parts.push(bytes);
    this.size += bytes.length;
  }

  add(record: BusRecord): void {
    this.telegrams++;
    if (this.fits) this.excerpt.add(record);
  }

  skip(record: BusRecord): void {
    if (this.fits) this.excerpt.skip(record);
  }

  marker(marker: Marker): void {
    if (this.fits) this.excerpt.marker(marker);
  }

  end(): void {
    this.excerpt.end();
    this.writer?.flush();
  }
}

/**
 * Call this before the first record, because it reads the initial state of `bus`. Call the returned function after the
 * last record. It makes an attachment from the highest-ranked records that fit.
 */
export function partialAttachmentMaker(
  bus: BusModel,
): (sample: RecordSample, ranking: readonly SampledRecord[]) => Attachment | null {
  const tries = PARTIAL_BYTES.map((bytes) => ({ bytes, writer: new AttachmentWriter(bus) }));
  return (sample, ranking) => {
    for (const { bytes, writer } of tries) {
      let room = bytes;
      const fits = ({ record }: SampledRecord): boolean => {
        room -= record.item.length + STAMP_BYTES;
        return room >= 0;
      };
      sample.replay(new Set(ranking.filter((each) => each.selected && fits(each))), writer);
      const { attachment } = writer;
      if (attachment !== null) return attachment;
    }
    return null;
  };
}
