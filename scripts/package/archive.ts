// Writes a zip or tar file. Nothing in it depends on this machine's owners, modes or links.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { zipSync } from "fflate";
import { create } from "tar";

export interface Entry {
  readonly path: string;
  readonly content: Uint8Array | string;
  readonly executable?: boolean;
}

/**
 * Windows Explorer cannot unpack a path of more than 259 characters. This limit leaves 100 of them for the folder that
 * the user unpacks into.
 */
const LONGEST_ZIP_PATH = 159;

export function writeZip(file: string, entries: readonly Entry[]): void {
  const long = entries.find(({ path }) => path.length > LONGEST_ZIP_PATH);
  if (long)
    throw new Error(`${long.path} is too long for Windows Explorer; the limit is ${LONGEST_ZIP_PATH} characters`);
  writeFileSync(file, zipSync(Object.fromEntries(entries.map(({ path, content }) => [path, Buffer.from(content)]))));
}

export function writeTar(file: string, entries: readonly Entry[]): void {
  const cwd = mkdtempSync(join(tmpdir(), "dptap-tar-"));
  try {
    for (const { path, content } of entries) {
      mkdirSync(dirname(join(cwd, path)), { recursive: true });
      writeFileSync(join(cwd, path), content);
    }
    const executables = new Set(entries.filter(({ executable }) => executable).map(({ path }) => path));
    create(
      {
        file,
        cwd,
        sync: true,
        strict: true,
        gzip: true,
        // Leaves out the owner.
        portable: true,
        onWriteEntry({ path, stat }) {
          if (stat) stat.mode = executables.has(path) ? 0o755 : 0o644;
        },
      },
      entries.map(({ path }) => path),
    );
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
