// Writes an archive for each platform, which runs where there is no Node. `npm run package -- FOLDER` writes them to
// another folder than release/.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../src/base/errors.js";
import { type Entry, writeTar, writeZip } from "./archive.js";
import { filesFor, loadedDependencies } from "./dependencies.js";
import { fetchNode } from "./fetch-node.js";
import { licencesText } from "./licences.js";
import { NODE_VERSION, PLATFORMS, type Platform } from "./platforms.js";
import { filesBelow, type Manifest, readJson } from "./project.js";

const ROOT = resolve(fileURLToPath(new URL("../..", import.meta.url)));
const MANIFEST = readJson<Manifest>(ROOT, "package.json");

const copyOf = (path: string): Entry => ({ path, content: readFileSync(join(ROOT, path)) });

/** What the npm package holds, without the library's types. The manual links to CONTRIBUTING.md. */
function ownFiles(): Entry[] {
  const published = (MANIFEST.files ?? []).flatMap((folder) => filesBelow(ROOT, folder));
  const paths = ["package.json", "README.md", "CONTRIBUTING.md", ...published];
  return paths.filter((path) => !path.endsWith(".d.ts")).map(copyOf);
}

function launcher({ os }: Platform): Entry {
  const lines = (name: string): string[] => readFileSync(new URL(name, import.meta.url), "utf8").split(/\r?\n/);
  // cmd.exe can miss a label in a file with other line ends.
  if (os === "win32") return { path: "dptap.cmd", content: lines("launcher.cmd").join("\r\n") };
  return { path: "dptap", content: lines("launcher.sh").join("\n"), executable: true };
}

/** An interrupted run leaves no half-written file under the archive's name. */
function writeArchive(output: string, platform: Platform, entries: readonly Entry[]): void {
  const folder = `${MANIFEST.name}-${MANIFEST.version}-${platform.name}`;
  const [extension, write] = platform.os === "win32" ? ["zip", writeZip] : ["tar.gz", writeTar];
  const file = join(output, `${folder}.${extension}`);
  write(
    `${file}.part`,
    entries.map((entry) => ({ ...entry, path: `${folder}/${entry.path}` })),
  );
  renameSync(`${file}.part`, file);
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(1)} MB`;
  const unpacked = entries.reduce((sum, { content }) => sum + Buffer.byteLength(content), 0);
  console.log(`${file}: ${megabytes(statSync(file).size)}; unpacked ${megabytes(unpacked)} in ${entries.length} files`);
}

async function writeArchives(output: string, downloads: string): Promise<void> {
  if (!existsSync(join(ROOT, "dist"))) throw new Error("there is no dist/; run npm run build");
  const dependencies = await loadedDependencies(ROOT);
  const nodes = [];
  for (const { name, nodeIntegrity } of PLATFORMS)
    nodes.push(await fetchNode(downloads, NODE_VERSION, name, nodeIntegrity));
  // One version of Node has the same LICENSE on all platforms.
  const licence = nodes.find((node) => node.licence)?.licence;
  if (!licence) throw new Error(`no package of Node ${NODE_VERSION} holds its LICENSE; pin another version`);
  const common = [
    ...ownFiles(),
    { path: "LICENCES.txt", content: licencesText(ROOT, dependencies, { version: NODE_VERSION, licence }) },
  ];
  mkdirSync(output, { recursive: true });
  for (const [index, platform] of PLATFORMS.entries()) {
    const { program } = nodes[index];
    writeArchive(output, platform, [
      launcher(platform),
      ...common,
      { path: `node/${basename(program)}`, content: readFileSync(program), executable: true },
      ...dependencies.flatMap((dependency) => filesFor(dependency, platform)).map(copyOf),
    ]);
  }
}

const downloads = mkdtempSync(join(tmpdir(), "dptap-package-"));
try {
  await writeArchives(process.argv[2] ?? "release", downloads);
} catch (error) {
  console.error(`package: ${messageOf(error)}`);
  process.exitCode = 1;
} finally {
  rmSync(downloads, { recursive: true, force: true });
}
