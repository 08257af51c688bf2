// The package as a user installs it. Its dependencies come from the npm registry or npm's cache.
import { execFile } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "./cli.js";

export const MANIFEST = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

const run = async (cwd, command, ...args) => (await promisify(execFile)(command, args, { cwd })).stdout.trim();

/** Packs the present build, installs it in `folder`, and gives the installed package's folder. */
export async function installPacked(folder) {
  // npm pack runs `prepare` even with --ignore-scripts, and a new build would remove dist/ under the other tests.
  const copy = join(folder, "to-pack");
  for (const name of MANIFEST.files) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...MANIFEST, scripts: {} }));
  const archive = join(copy, await run(copy, "npm", "pack", "--silent"));
  writeFileSync(join(folder, "package.json"), '{"type": "module"}');
  await run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--ignore-scripts", archive);
  return join(folder, "node_modules", MANIFEST.name);
}
