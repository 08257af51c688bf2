import { bufferOf } from "./zip-names.js";

export const SAMPLE_NUMBER_BYTES = 8;
const WORD_BYTES = [1, 2, 4, 8];
/** Even one short telegram has this many edges. */
const MIN_RECORDS = 16;
const MAX_RECORDS = 1000;

/**
 * Saleae Logic 1 can export each change as a 64-bit sample number and a word of levels, without any header. Returns the
 * word's size if the numbers are small and rise, and each word differs from the one before. Otherwise null.
 */
export function logic1WordBytes(head: Uint8Array): number | null {
  const bytes = bufferOf(head);
  const fits = (wordBytes: number): boolean => {
    const size = SAMPLE_NUMBER_BYTES + wordBytes;
    const records = Math.min(MAX_RECORDS, Math.floor(bytes.length / size));
    const wordAt = (at: number): number => bytes.readUIntLE(at + SAMPLE_NUMBER_BYTES, Math.min(2, wordBytes));
    for (let record = 1, at = size; record < records; record++, at += size) {
      const rises = bytes.readUInt16LE(at + 6) === 0 && bytes.readUIntLE(at, 6) > bytes.readUIntLE(at - size, 6);
      // The last record may only mark the end.
      if (!rises || (wordAt(at) === wordAt(at - size) && record < records - 1)) return false;
    }
    return records >= MIN_RECORDS;
  };
  return WORD_BYTES.find(fits) ?? null;
}
