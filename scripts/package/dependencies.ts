// Finds the files in node_modules that the built code can load, by following its imports and the paths that it names.
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, sep } from "node:path";
import { nodeFileTrace } from "@vercel/nft";
import type { Platform } from "./platforms.js";
import { filesBelow, type Manifest, readJson } from "./project.js";

export interface Dependency {
  /** As in `node_modules/@serialport/stream`. */
  readonly folder: string;
  readonly manifest: Manifest;
  /** With the native modules of all platforms. `filesFor` chooses among them. */
  readonly files: readonly string[];
}

interface LockedPackage {
  readonly version: string;
  readonly dev?: boolean;
  readonly optional?: boolean;
  /** Outside development, only an optional package needs it. */
  readonly devOptional?: boolean;
}

const SCRIPT = /\.[cm]?js$/;

function packageOf(path: string): string | undefined {
  return path.match(/^(?:node_modules\/(?:@[^/]+\/)?[^/]+\/)+/)?.[0].slice(0, -1);
}

/** The tracer follows `require("x")`, but not `createRequire(import.meta.url)("x")`. */
async function sourceOf(path: string): Promise<string | null> {
  const text = await readFile(path, "utf8").catch(() => null);
  return text?.replaceAll(/\bcreateRequire\d*\(import\.meta\.url\)\(/g, "require(") ?? null;
}

/** Every script in dist/ is a starting point, since the recorder and DPTAP_DEBUG start others than the command does. */
async function trace(root: string, ignore: (path: string) => boolean): Promise<string[]> {
  const slashed = (path: string): string => path.replaceAll(sep, "/");
  const scripts = filesBelow(root, "dist").filter((path) => SCRIPT.test(path));
  const { fileList, warnings } = await nodeFileTrace(
    scripts.map((path) => join(root, path)),
    { base: root, processCwd: root, mixedModules: true, readFile: sourceOf, ignore: (path) => ignore(slashed(path)) },
  );
  // Other warnings are harmless: a data file or an ES module is no CommonJS script, and a package may look for another
  // that is not installed.
  const problem = [...warnings].find(
    ({ message }) =>
      /^Failed to parse .*\.[cm]?js as module/.test(message) ||
      (message.startsWith("Failed to resolve") && message.includes(join(root, "dist", sep))),
  );
  if (problem) throw new Error(`the imports could not be followed: ${problem.message}`);
  return [...fileList].map(slashed).sort();
}

/** Optional packages are left out, because npm installs them only for the machine that it runs on. */
export async function loadedDependencies(root: string): Promise<Dependency[]> {
  const { packages } = readJson<{ packages: Record<string, LockedPackage | undefined> }>(root, "package-lock.json");
  const isOptional = (path: string): boolean => {
    const locked = packages[packageOf(path) ?? ""];
    return Boolean(locked?.optional || locked?.devOptional);
  };
  const files = await trace(root, isOptional);
  const folders = new Set(files.flatMap((path) => packageOf(path) ?? []));
  for (const name of Object.keys(readJson<Manifest>(root, "package.json").dependencies ?? {})) {
    if (!folders.has(`node_modules/${name}`))
      throw new Error(`no import of the dependency ${name} was found in dist/; import it by its name, or remove it`);
  }
  return [...folders].map((folder) => {
    const manifest = readJson<Manifest>(root, `${folder}/package.json`);
    if (manifest.version !== packages[folder]?.version)
      throw new Error(`${folder} has version ${manifest.version}, which is not in package-lock.json; run npm ci`);
    if (packages[folder].dev) throw new Error(`dist/ loads ${folder}, a dev dependency; move it to dependencies`);
    const prebuilt = existsSync(join(root, folder, "prebuilds")) ? filesBelow(root, `${folder}/prebuilds`) : [];
    const loaded = files.filter((path) => packageOf(path) === folder);
    return { folder, manifest, files: [...new Set([`${folder}/package.json`, ...loaded, ...prebuilt])] };
  });
}

/** Of the native modules, keeps those that node-gyp-build loads on this platform. Node's own builds use glibc. */
export function filesFor({ folder, files }: Dependency, { name, os, cpu }: Platform): string[] {
  const native = files.filter((path) => path.endsWith(".node"));
  const fitting = native.filter((path) => path.includes(`/prebuilds/${os}-${cpu}/`) && !path.includes(".musl."));
  if (native.length > 0 && fitting.length === 0)
    throw new Error(`${folder} has no prebuilt native module for ${name}; use a version of it that has one`);
  return files.filter((path) => fitting.includes(path) || !native.includes(path));
}
