// Paths here are relative to the project's folder, with `/` on every system, as in the lock file and in an archive.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The parts of a package.json that packaging reads. */
export interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly license?: string;
  readonly author?: string | { readonly name: string };
  readonly files?: readonly string[];
  readonly dependencies?: Readonly<Record<string, string>>;
}

export function readJson<T>(root: string, path: string): T {
  return JSON.parse(readFileSync(join(root, path), "utf8"));
}

/** Every file in `folder` and its subfolders. */
export function filesBelow(root: string, folder: string): string[] {
  return readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    return entry.isDirectory() ? filesBelow(root, path) : [path];
  });
}
