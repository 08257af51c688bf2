// The packed command and library, on other versions of Node and on Windows's Node under Wine.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fetchNode } from "../../scripts/package/fetch-node.js";
import { NODE_VERSION } from "../../scripts/package/platforms.js";
import { capturePath, checked } from "../support/cli.js";
import { expectRecording, expectRecordingOfCom7, expectScreen } from "../support/installed.js";
import { installPacked, MANIFEST } from "../support/node.js";
import { serialPair } from "../support/pty.js";
import { screenOf } from "../support/screen.js";
import { startWine, windowsPath } from "../support/wine.js";

const SETUP_MS = 300_000;
/** The first version of each part of the range in `engines`. */
const OLDEST = MANIFEST.engines.node.match(/\d+\.\d+/g).map((version) => `${version}.0`);
const SUPPORTED = [...OLDEST, "24.24.0"];
/** Ubuntu 22.04 comes with Node 12, and Debian 12 with Node 18. */
const UNSUPPORTED = ["12.22.12", "18.20.8", "21.7.3"];

const CAPTURE = capturePath("watchdog-timeout.dptap");
const USE_LIBRARY = `import { check } from "dptap";
check(process.argv[2]).then(
  ({ findings }) => console.log(findings[0].id),
  ({ name, message }) => console.log(name + ": " + message),
);`;

let folder: string;
let main: string;

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "dptap-test-"));
  main = join(await installPacked(folder), MANIFEST.bin.dptap);
  writeFileSync(join(folder, "use.js"), USE_LIBRARY);
}, SETUP_MS);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function run(node, ...args) {
  const { status, stdout, stderr } = spawnSync(node, args, { cwd: folder, encoding: "utf8" });
  return { status, stdout, stderr };
}

describe.each(SUPPORTED)("on Node %s", (version) => {
  let node: string;
  beforeAll(async () => {
    node = (await fetchNode(folder, version)).program;
  }, SETUP_MS);

  test("check gives the same diagnosis", () => {
    const { status, stdout, stderr } = run(node, main, "check", CAPTURE, "--json");
    expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
    expect(JSON.parse(stdout)).toEqual(checked(CAPTURE));
  });

  test("record stores what a serial port delivers", () => expectRecording([node, main]));

  test("the screen opens, with its charts", () => expectScreen([node, main]));

  test("the library works", () => {
    expect(run(node, "use.js", CAPTURE)).toEqual({ status: 0, stdout: "dp.watchdog-timeout\n", stderr: "" });
  });
});

describe.each(UNSUPPORTED)("on Node %s", (version) => {
  const message = `Node ${version} is not supported; install Node 20.15 or a later 20.x, or 22.2 or later`;
  let node: string;
  beforeAll(async () => {
    node = (await fetchNode(folder, version)).program;
  }, SETUP_MS);

  test("the command says which Node it needs, and exits with 2", () => {
    expect(run(node, main, "check", CAPTURE)).toEqual({ status: 2, stdout: "", stderr: `dptap: ${message}\n` });
  });

  // Node 12 cannot parse the library.
  if (version.startsWith("12.")) return;

  test("the library rejects a call with the same message", () => {
    expect(run(node, "use.js", CAPTURE).stdout).toBe(`DptapError: ${message}\n`);
  });
});

describe("on Windows's Node under Wine", () => {
  let node: string;
  let port: ReturnType<typeof serialPair>;
  let wine: Awaited<ReturnType<typeof startWine>>;
  beforeAll(async () => {
    port = serialPair();
    node = (await fetchNode(folder, NODE_VERSION, "win-x64")).program;
    wine = await startWine(folder, { COM7: port.path });
  }, SETUP_MS);
  afterAll(() => {
    wine?.stop();
    port.close();
  });

  test("check gives the same diagnosis", async () => {
    const { status, stdout, stderr } = await wine.run([
      node,
      windowsPath(main),
      "check",
      windowsPath(CAPTURE),
      "--json",
    ]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
    expect(JSON.parse(stdout)).toEqual(checked(CAPTURE));
  });

  test("record COM7 stores what the port delivers", () => expectRecordingOfCom7(wine, port, [node, windowsPath(main)]));

  test("the screen finds the keyboard when standard input is not the console", async () => {
    // Wine's console cannot show the screen, so this opens only the keyboard.
    const program = `import { writeFileSync } from "node:fs";
      import { keyboard } from "./node_modules/dptap/dist/tui/terminal.js";
      writeFileSync("keyboard.json", JSON.stringify({ stdin: !!process.stdin.isTTY, keyboard: keyboard().isTTY }));`;
    writeFileSync(join(folder, "keyboard.js"), program);
    const command = 'cd "$0" && exec wine "$1" keyboard.js < /dev/null';
    const screen = screenOf(["-c", command, folder, node], { program: "sh", env: wine.env });
    expect(await screen.exit, screen.text()).toBe(0);
    expect(JSON.parse(readFileSync(join(folder, "keyboard.json"), "utf8"))).toEqual({ stdin: false, keyboard: true });
  });
});
