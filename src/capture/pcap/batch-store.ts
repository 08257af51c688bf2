import { fileError } from "../../base/errors.js";
import { type OpenFile, temporaryFile } from "../../base/temporary-file.js";
import { Batch } from "./batch.js";

export interface StoreLimits {
  readonly memoryBytes: number;
  readonly fileBytes: number;
}

/** A batch as it is, its copy in a slab, or its place in the temporary file. */
export type Stored = Batch | { readonly at: Uint8Array | number; readonly size: number; readonly count: number };

/**
 * Large batches wait in slabs that are used again. A buffer of their own would survive V8's minor garbage collections,
 * and only a full one would free it.
 */
const SLAB_BYTES = 1 << 18;
const MIN_BYTES_IN_SLAB = SLAB_BYTES / 4;

/** Keeps batches in memory, and beyond a limit in a temporary file. */
export class BatchStore {
  /** The file is at its limit or cannot be written, so further batches stay in memory. */
  isFull = false;
  private inMemory = 0;
  private inFile = 0;
  private fileEnd = 0;
  private readonly freeSlabs: Uint8Array[] = [];
  private file: OpenFile | null = null;

  constructor(private readonly limits: StoreLimits) {}

  get bytes(): number {
    return this.inMemory + this.inFile;
  }

  keepInMemory(batch: Batch): Stored {
    const size = batch.buffer.byteLength;
    this.inMemory += size;
    if (size < MIN_BYTES_IN_SLAB || size > SLAB_BYTES) return batch;
    const slab = this.freeSlabs.pop() ?? new Uint8Array(SLAB_BYTES);
    slab.set(new Uint8Array(batch.buffer));
    return { at: slab, size, count: batch.count };
  }

  async keep(batch: Batch): Promise<Stored> {
    const size = batch.buffer.byteLength;
    if (this.inMemory + size <= this.limits.memoryBytes) return this.keepInMemory(batch);
    this.isFull ||= this.fileEnd + size > this.limits.fileBytes || !(await this.write(batch));
    if (this.isFull) return this.keepInMemory(batch);
    this.inFile += size;
    this.fileEnd += size;
    return { at: this.fileEnd - size, size, count: batch.count };
  }

  async read(stored: Stored): Promise<Batch> {
    if (stored instanceof Batch) return stored;
    if (typeof stored.at !== "number") return new Batch(stored.at.slice(0, stored.size).buffer, stored.count);
    const bytes = new Uint8Array(stored.size);
    await this.file?.handle.read(bytes, 0, stored.size, stored.at).catch((error) => {
      throw fileError("read", "a temporary file", error);
    });
    return new Batch(bytes.buffer, stored.count);
  }

  /** Reads a batch for the last time. */
  async remove(stored: Stored): Promise<Batch> {
    const batch = await this.read(stored);
    const at = stored instanceof Batch ? null : stored.at;
    if (typeof at === "number") this.inFile -= batch.buffer.byteLength;
    else this.inMemory -= batch.buffer.byteLength;
    if (at instanceof Uint8Array) this.freeSlabs.push(at);
    if (this.inFile === 0) this.fileEnd = 0;
    return batch;
  }

  async close(): Promise<void> {
    const { file } = this;
    this.file = null;
    await file?.close();
  }

  private async write({ buffer }: Batch): Promise<boolean> {
    try {
      this.file ??= await temporaryFile();
      const { bytesWritten } = await this.file.handle.write(new Uint8Array(buffer), 0, buffer.byteLength, this.fileEnd);
      return bytesWritten === buffer.byteLength;
    } catch {
      // Most files are in order and can be read without it.
      return false;
    }
  }
}
