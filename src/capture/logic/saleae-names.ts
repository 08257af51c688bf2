import { basename } from "node:path";

/** The start of each binary file of Saleae Logic 2, in a .sal file or an export. */
export const SALEAE_MAGIC = "<SALEAE>";

/** The binary export's name for --input-format. */
export const EXPORT_FORMAT = "saleae-bin";

export const EXPORT_CSV = "in Logic 2, choose File > Export Data, export the channel as CSV, and open that";

export interface ExportedChannel {
  readonly isDigital: boolean;
  readonly number: number;
}

/** Logic 2 names the files of an export `digital_0.bin`, `analog_0.bin` and so on. Null for any other name. */
export function exportedChannel(path: string): ExportedChannel | null {
  const [, kind, number] = /^(digital|analog)_(\d{1,4})\.bin(?:\.gz)?$/.exec(basename(path).toLowerCase()) ?? [];
  return kind === undefined ? null : { isDigital: kind === "digital", number: Number(number) };
}
