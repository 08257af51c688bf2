import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/cli.js";

// GHSA-776f-qx25-q3cc: before 0.5.0, an element named __proto__ replaces the prototype of its parent.
describe("the xml2js that blessed-contrib brings", () => {
  const { packages } = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8"));
  const folders = Object.keys(packages).filter((folder) => folder.endsWith("/xml2js"));

  test("is 0.5.0 or later in the lock file, and npm accepts that version", () => {
    expect(folders).not.toEqual([]);
    const tree = execFileSync("npm", ["ls", "xml2js"], { cwd: ROOT, encoding: "utf8" });
    for (const folder of folders) {
      expect(packages[folder].version).not.toMatch(/^0\.[0-4]\./);
      expect(tree).toContain(`xml2js@${packages[folder].version}`);
    }
  });

  test.each(folders)("keeps an element named __proto__ as data, in %s", async (folder) => {
    const { parseStringPromise } = createRequire(import.meta.url)(join(ROOT, folder));
    const { map } = await parseStringPromise("<map><__proto__><x>1</x></__proto__></map>");
    expect(Object.keys(map)).toEqual(["__proto__"]);
  });
});
