// What goes into an archive, tried on small projects.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { writeZip } from "../../scripts/package/archive.js";
import { filesFor, loadedDependencies } from "../../scripts/package/dependencies.js";
import { licencesText } from "../../scripts/package/licences.js";
import { PLATFORMS } from "../../scripts/package/platforms.js";
import { scratch } from "../support/cli.js";

const [WINDOWS, LINUX, ARM] = PLATFORMS;

/** A project that depends on the package `a`. Each package has its `files`, and may add to its `manifest` and `lock`. */
function project(packages, main = 'import "a";') {
  const at = scratch();
  const write = (path, content) => {
    mkdirSync(dirname(at(path)), { recursive: true });
    at(path, typeof content === "string" ? content : JSON.stringify(content));
  };
  const locked = {};
  for (const [name, { files, manifest, lock }] of Object.entries(packages)) {
    write(`node_modules/${name}/package.json`, { name, version: "1.0.0", ...manifest });
    for (const [path, content] of Object.entries({ "index.js": "", ...files }))
      write(`node_modules/${name}/${path}`, content);
    locked[`node_modules/${name}`] = { version: "1.0.0", ...lock };
  }
  write("package.json", { type: "module", dependencies: { a: "1" } });
  write("package-lock.json", { packages: locked });
  write("dist/cli/any-name.js", main);
  return at();
}

async function carried(root, platform = LINUX) {
  const files = (await loadedDependencies(root)).flatMap((dependency) => filesFor(dependency, platform));
  return files.map((path) => path.replace("node_modules/", "")).filter((path) => !path.endsWith("package.json"));
}

describe("the dependencies", () => {
  test("are the scripts and data that dist/ can load", async () => {
    const index = 'require("b"); require("fs").readFileSync(__dirname + "/table.txt");';
    const files = { "index.js": index, "table.txt": "", "example.js": 'require("c");' };
    expect(await carried(project({ a: { files }, b: {}, c: {} }))).toEqual(["a/index.js", "a/table.txt", "b/index.js"]);
  });

  test("include one file that is loaded through createRequire, without the rest of its package", async () => {
    const main = 'import { createRequire } from "node:module"; createRequire(import.meta.url)("a/line.js");';
    expect(await carried(project({ a: { files: { "line.js": "" } } }, main))).toEqual(["a/line.js"]);
  });

  test("leave out optional packages", async () => {
    const a = { files: { "index.js": 'try { require("b"); } catch {}' } };
    expect(await carried(project({ a, b: { lock: { optional: true } } }))).toEqual(["a/index.js"]);
  });

  test("have the native module of one platform, and must have one", async () => {
    const native = ["win32-x64/a.node", "win32-arm64/a.node", "linux-x64/a.glibc.node", "linux-x64/a.musl.node"];
    const root = project({ a: { files: Object.fromEntries(native.map((path) => [`prebuilds/${path}`, ""])) } });
    expect(await carried(root, WINDOWS)).toEqual(["a/index.js", "a/prebuilds/win32-x64/a.node"]);
    expect(await carried(root, LINUX)).toEqual(["a/index.js", "a/prebuilds/linux-x64/a.glibc.node"]);
    await expect(carried(root, ARM)).rejects.toThrow("node_modules/a has no prebuilt native module for linux-arm64");
  });

  test.each([
    ["a dev dependency", { a: {}, b: { lock: { dev: true } } }, 'import "a"; import "b";', "b, a dev dependency"],
    ["another version than the locked one", { a: { lock: { version: "2.0.0" } } }, undefined, "run npm ci"],
    ["a package that is not installed", { a: {} }, 'import "a"; import "b";', 'resolve dependency "b"'],
    ["a script that cannot be read", { a: { files: { "index.js": "}" } } }, undefined, "Failed to parse"],
    ["an import that cannot be followed", { a: {} }, "await import(process.argv[2]);", "no import of the dependency a"],
  ])("are refused with %s", async (_, packages, main, message) => {
    await expect(carried(project(packages, main))).rejects.toThrow(message);
  });
});

describe("the licences", () => {
  async function licencesOf(a) {
    const root = project({ a });
    return licencesText(root, await loadedDependencies(root), { version: "22.0.0", licence: "Node's terms" });
  }

  test("include a package's notice, and the licence of each part of it that is carried", async () => {
    const text = await licencesOf({
      files: {
        "index.js": 'require("./font/big/index.js");',
        "font/big/index.js": "",
        "license.md": "a's terms",
        NOTICE: "a's notice",
        "font/COPYING": "the font's terms",
        "example/LICENSE": "the example's terms",
      },
    });
    for (const part of ["Node's terms", "a 1.0.0", "a's terms", "a's notice", "the font's terms"])
      expect(text).toContain(part);
    expect(text).not.toContain("the example's terms");
  });

  test("give the author and the standard text where a package only names its licence", async () => {
    const text = await licencesOf({ manifest: { license: "ISC", author: { name: "Ann Author" } } });
    expect(text).toMatch(/no licence file.*Author: Ann Author.*Permission to use, copy, modify/s);
    expect(text).not.toContain("Internet Systems Consortium");
  });

  test.each([{}, { license: "MIT" }, { license: "UNLICENSED", author: "Ann Author" }])(
    "are refused for a package with no licence file and only %j",
    async (manifest) => {
      await expect(licencesOf({ manifest })).rejects.toThrow("node_modules/a has no licence file");
    },
  );
});

test("a zip file is refused if a path is too long for Windows Explorer", () => {
  const entries = [{ path: "x".repeat(160), content: "" }];
  expect(() => writeZip(scratch()("a.zip"), entries)).toThrow("too long for Windows Explorer");
});
