import { type FileHandle, open } from "node:fs/promises";
import { fileError } from "../../base/errors.js";
import type { Input } from "../input.js";

const WINDOW_BYTES = 1 << 20;

export type ByteSource = Pick<Input, "peek" | "skip" | "close" | "progress">;

/** Reads a file through one buffer, which is much quicker than an Input. The next `peek` overwrites the bytes. */
export class FileWindow implements ByteSource {
  private buffer = new Uint8Array(WINDOW_BYTES);
  private start = 0;
  private end = 0;
  private skipped = 0;

  private constructor(
    private readonly input: Input,
    private readonly handle: FileHandle,
  ) {}

  /** Returns the input itself unless it is a large file. */
  static async over(input: Input): Promise<ByteSource> {
    if (input.path === null || (input.size ?? 0) <= WINDOW_BYTES) return input;
    const handle = await open(input.path, "r").catch((error) => {
      throw fileError("read", input.name, error);
    });
    await input.close();
    return new FileWindow(input, handle);
  }

  readonly progress = (): number => Math.min(1, this.skipped / (this.input.size ?? 1));

  async peek(minBytes: number): Promise<Uint8Array> {
    if (this.end - this.start < minBytes) await this.fill(minBytes);
    return this.buffer.subarray(this.start, this.end);
  }

  skip(count: number): void {
    this.start += count;
    this.skipped += count;
  }

  close(): Promise<void> {
    return this.handle.close();
  }

  private async fill(minBytes: number): Promise<void> {
    if (minBytes > this.buffer.length) this.buffer = new Uint8Array(minBytes);
    const { buffer, handle, skipped } = this;
    this.start = 0;
    this.end = 0;
    try {
      for (let count = 1; count > 0 && this.end < minBytes; this.end += count)
        count = (await handle.read(buffer, this.end, buffer.length - this.end, skipped + this.end)).bytesRead;
    } catch (error) {
      throw fileError("read", this.input.name, error);
    }
  }
}
