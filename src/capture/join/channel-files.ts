import { basename, dirname, resolve } from "node:path";
import { startsWithText } from "../../base/bytes.js";
import { DptapError } from "../../base/errors.js";
import { counted } from "../../base/wording.js";
import { EXPORT_FORMAT, exportedChannel, SALEAE_MAGIC } from "../logic/saleae-names.js";
import { readCapture } from "../open.js";
import type { ReadOptions } from "../readers/format.js";
import type { CaptureFile, FileList } from "./files.js";
import type { OpenedFiles } from "./part.js";

const folderOf = ({ name }: CaptureFile): string => resolve(dirname(name));

async function isDigitalChannel(file: CaptureFile): Promise<boolean> {
  if (!exportedChannel(file.name)?.isDigital) return false;
  const input = await file.open();
  return startsWithText(await input.peek(SALEAE_MAGIC.length).finally(() => input.close()), SALEAE_MAGIC);
}

async function isDatedCapture(file: CaptureFile, options: ReadOptions): Promise<boolean> {
  try {
    const input = await file.open();
    const { info, events } = await readCapture(input, options);
    // Leaving the loop closes the reader's files.
    for await (const _ of events) break;
    await input.close();
    return info.startUnixMs !== null;
  } catch (error) {
    if (error instanceof DptapError) return false;
    throw error;
  }
}

/**
 * Opens the files of one Saleae binary export, which are channels of the same time and must not be joined end to end.
 * Null if there is no such export. An export has no date, so it also gives way to any capture that has one.
 */
export async function openChannelFiles(
  { files, paths }: FileList,
  options: ReadOptions,
  notes: string[],
): Promise<OpenedFiles | null> {
  if (options.sampleHz !== undefined || (options.format ?? EXPORT_FORMAT).toLowerCase() !== EXPORT_FORMAT) return null;
  const channels: CaptureFile[] = [];
  for (const file of files) if (await isDigitalChannel(file)) channels.push(file);
  if (channels.length === 0 || channels.some((file) => folderOf(file) !== folderOf(channels[0]))) return null;
  const others = files.filter((file) => !channels.includes(file));
  for (const file of others) if (await isDatedCapture(file, options)) return null;
  for (const { name } of others) notes.push(`passed over: ${name} is not a digital channel of the Saleae export`);
  const [{ readRecording }, { openSaleaeExport }] = await Promise.all([
    import("../logic/read.js"),
    import("../logic/saleae-export.js"),
  ]);
  const name = `${basename(folderOf(channels[0]))} (${counted(channels.length, "channel")})`;
  return { name, capture: await readRecording(name, await openSaleaeExport(channels), options, notes), paths };
}
