import { existsSync } from "node:fs";
import { DptapError } from "../base/errors.js";
import { bytesInput } from "../capture/input.js";
import { readCapture } from "../capture/open.js";
import { type TypedInput, typedInput } from "../capture/readers/typed-hex.js";

/** A file may lose a line with a note. What was typed is short, so it is better to have it corrected. */
async function checkIsWhole({ bytes, format }: TypedInput): Promise<void> {
  const capture = await readCapture(bytesInput("the text after --hex", bytes), { format });
  for await (const _ of capture.events);
  if (!capture.skippedLines?.()) return;
  const skipped = capture.notes.filter((note) => note.startsWith("skipped")).join("; ");
  throw new DptapError(`--hex cannot be read whole: ${skipped}; correct that, or put the text into a file`);
}

/**
 * The input that `--hex` stands for. Without quotes, the shell passes each byte as a word of its own. A file's name
 * after them arrives as a further word.
 */
export async function hexOption(
  words: readonly string[],
  files: readonly string[],
  format: string | undefined,
): Promise<TypedInput> {
  const file = files[0] ?? words.find((word) => /[./]/.test(word) && existsSync(word));
  if (file !== undefined) throw new DptapError(`give either --hex or a file (${file}), not both`);
  const text = words.join(words.some((word) => /\S\s+\S/.test(word)) ? "\n" : " ");
  const input = format === undefined ? typedInput(text) : { bytes: Buffer.from(`${text}\n`), format };
  await checkIsWhole(input);
  return input;
}
