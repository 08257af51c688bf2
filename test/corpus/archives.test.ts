// The archives of `npm run package`, unpacked with other programs than those that wrote them.
import { execFile, execFileSync, spawnSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fetchNode } from "../../scripts/package/fetch-node.js";
import { NODE_VERSION, PLATFORMS } from "../../scripts/package/platforms.js";
import { filesBelow } from "../../scripts/package/project.js";
import { recording, stopped } from "../live/recording.js";
import { capturePath, checked, dptap, MAIN, ROOT, scratch } from "../support/cli.js";
import { expectRecording, expectRecordingOfCom7, expectScreen } from "../support/installed.js";
import { MANIFEST } from "../support/node.js";
import { serialPair } from "../support/pty.js";
import { adapter } from "../support/screen.js";
import { startWine, windowsPath } from "../support/wine.js";

const SETUP_MS = 400_000;
const ARCHIVES = { "win-x64": "zip", "linux-x64": "tar.gz", "linux-arm64": "tar.gz" };
const AWKWARD_FOLDER = "R&D (Prüfung) [1]!";
const TRIP = capturePath("drive-trip.dptap");
const WRONG_PPO = [capturePath("wrong-ppo.dptap"), "--bus", capturePath("wrong-ppo.bus.yaml")];
const FILTERED = ["--filter", 'station == 5 && !drive.fault && param.name == "S08" && !drive.fault'];

let folder: string;
let printed: string;
const nameOf = (platform) => `dptap-${MANIFEST.version}-${platform}`;
const archiveOf = (platform) => join(folder, "release", `${nameOf(platform)}.${ARCHIVES[platform]}`);
const unpacked = (platform, ...path) => join(folder, AWKWARD_FOLDER, nameOf(platform), ...path);
const outputOf = (program, ...args) => execFileSync(program, args, { encoding: "utf8" });

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), "dptap-test-"));
  // `npm run package` would build again, and so remove dist/ under the other tests.
  const args = ["run", "--ignore-scripts", "--silent", "package", "--", join(folder, "release")];
  printed = (await promisify(execFile)("npm", args, { cwd: ROOT })).stdout;
  const target = join(folder, AWKWARD_FOLDER);
  mkdirSync(target);
  for (const [platform, extension] of Object.entries(ARCHIVES)) {
    if (extension === "zip") outputOf("unzip", "-q", archiveOf(platform), "-d", target);
    else outputOf("tar", "-xzf", archiveOf(platform), "-C", target);
  }
}, SETUP_MS);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

test("it writes three archives, says so with their sizes, and each unpacks to one folder", () => {
  const platforms = Object.keys(ARCHIVES).sort();
  expect(readdirSync(join(folder, "release")).sort()).toEqual(platforms.map((each) => basename(archiveOf(each))));
  expect(readdirSync(join(folder, AWKWARD_FOLDER)).sort()).toEqual(platforms.map(nameOf));
  for (const platform of platforms) expect(printed).toMatch(new RegExp(`${archiveOf(platform)}: \\d+\\.\\d MB`));
});

test("a package of Node with another hash than the pinned one is refused", async () => {
  const [windows, linux] = PLATFORMS;
  await expect(fetchNode(scratch()(), NODE_VERSION, windows.name, linux.nodeIntegrity)).rejects.toThrow(
    `has the hash ${windows.nodeIntegrity}, but ${linux.nodeIntegrity} is pinned`,
  );
});

describe.each([
  ["win-x64", "dptap.cmd", /^PE32\+ .*x86-64/],
  ["linux-x64", "dptap", /^ELF 64-bit .*x86-64/],
  ["linux-arm64", "dptap", /^ELF 64-bit .*aarch64/],
])("the archive for %s", (platform, launcher, binaryType) => {
  const filesIn = (path) => filesBelow(unpacked(platform), path);
  const manifests = () =>
    filesIn("node_modules").filter((path) => /node_modules\/(@[^/]+\/)?[^/]+\/package.json$/.test(path));

  test("holds its launcher, the captures, the manual, the profiles and the files for monitoring", () => {
    expect(readdirSync(unpacked(platform))).toEqual(expect.arrayContaining([launcher, "README.md"]));
    for (const name of ["captures", "docs", "profiles", "monitoring"])
      expect(filesIn(name)).toEqual(filesBelow(ROOT, name));
  });

  test("has two binaries, Node and the serial port's module, both for its platform", () => {
    const binaries = [...filesIn("node"), ...filesIn("node_modules").filter((path) => path.endsWith(".node"))];
    const types = binaries.map((path) => outputOf("file", "--brief", unpacked(platform, path)));
    expect(types).toEqual([expect.stringMatching(binaryType), expect.stringMatching(binaryType)]);
  });

  test("holds nothing that never runs", () => {
    const names = manifests().map((path) => path.split("/").at(-2));
    for (const name of [...Object.keys(MANIFEST.devDependencies), "xml2js", "map-canvas", "marked", "msgpackr-extract"])
      expect(names).not.toContain(name);
    const unused = /\/(tests?|examples?)[/.]|\.(ts|map|cpp|h|gif|png)$/;
    expect([...filesIn("node_modules"), ...filesIn("dist")].filter((path) => unused.test(path))).toEqual([]);
  });

  test("has the licence of Node, and of every package that it carries or bundles", () => {
    const text = readFileSync(unpacked(platform, "LICENCES.txt"), "utf8");
    const [, ...parts] = text.split(/^={80}\n(.+ \d+\.\d+\.\S+)\n={80}$/m);
    const licenceOf = (title) => (parts.includes(title) ? parts[parts.indexOf(title) + 1] : "");
    expect(licenceOf(`Node.js ${NODE_VERSION}`)).toContain("Copyright Node.js contributors");
    const bundled = ["commander", "msgpackr"].map((name) => `node_modules/${name}/package.json`);
    for (const path of [...manifests(), ...bundled]) {
      const { name, version } = JSON.parse(readFileSync(join(ROOT, path), "utf8"));
      expect(licenceOf(`${name} ${version}`), name).toMatch(/Permission (is hereby granted|to use)|Apache License/);
    }
  });
});

test.each(["linux-x64", "linux-arm64"])("the tar file for %s has no owner, no links and two programs", (platform) => {
  const rows = outputOf("tar", "-tvzf", archiveOf(platform)).trim().split("\n");
  const special = rows.filter((row) => !row.startsWith("-rw-r--r-- 0/0 "));
  expect(special.map((row) => row.replace(/ +\d+ \S+ \S+ dptap-[^/]+\//, " "))).toEqual([
    "-rwxr-xr-x 0/0 dptap",
    "-rwxr-xr-x 0/0 node/node",
  ]);
});

describe("on Linux with no Node on the path", () => {
  const launcher = () => unpacked("linux-x64", "dptap");
  const command = () => ["env", "PATH=/nonexistent", launcher()];
  function run(args, { program = launcher(), env = {}, ...options } = {}) {
    const settings = { cwd: folder, encoding: "utf8", env: { PATH: "/nonexistent", ...env }, ...options };
    const { status, stdout, stderr } = spawnSync(program, args, settings);
    return { status, stdout, stderr };
  }
  const VERSION = { status: 0, stdout: `${MANIFEST.version}\n`, stderr: "" };

  test.each([
    ["demo", ["demo"], 0],
    ["check with a bus file", ["check", ...WRONG_PPO], 1],
    ["decode with quotes, && and ! in its filter", ["decode", TRIP, ...FILTERED], 0],
    ["compare", ["compare", capturePath("healthy-all-cards.dptap"), TRIP], 1],
    ["learn", ["learn", TRIP], 0],
    ["fields", ["fields", "drive"], 0],
    ["a missing file", ["check", "no such file.dptap"], 2],
  ])("%s gives what the checkout gives", (_, args, status) => {
    expect(run(args)).toEqual({ ...dptap(args), status });
  });

  test("ports gives what the checkout gives, when neither has udevadm on its path", () => {
    const ofCheckout = run([MAIN, "ports", "--json"], { program: process.execPath });
    expect(run(["ports", "--json"])).toEqual({ ...ofCheckout, status: 0 });
  });

  test("simulate, convert and report write their files into the current folder", () => {
    const at = scratch();
    for (const args of [
      ["simulate", "watchdog-timeout", "-w", "a.dptap"],
      ["convert", "a.dptap", "a.pcapng"],
      ["report", "a.pcapng", "-o", "a.html"],
    ])
      expect(run(args, { cwd: at() })).toMatchObject({ status: 0 });
    expect(readFileSync(at("a.html"), "utf8")).toContain("watchdog timeout");
  });

  test("standard input reaches dptap", () => {
    expect(JSON.parse(run(["check", "-", "--json"], { input: readFileSync(TRIP) }).stdout)).toEqual(checked(TRIP));
  });

  test("DPTAP_DEBUG runs the unbundled command", () => {
    const args = ["check", ...WRONG_PPO];
    expect(run(args, { env: { DPTAP_DEBUG: "1" } })).toEqual(dptap(args));
  });

  test("the screen shows every tab, with its charts", () => expectScreen(command()));

  test("record stores what a serial port delivers", () => expectRecording(command()));

  test("record serves metrics", async () => {
    const running = await recording([adapter().path, "--baud", "19200", "--metrics", "0"], command());
    const [url] = running.stderr.match(/http:\S+/);
    expect(await (await fetch(url)).text()).toMatch(/^# TYPE dptap_\w+ counter$/m);
    await stopped(running, "SIGTERM");
  });

  test("the launcher works through a chain of links, by a relative path, and as an argument of sh", () => {
    const at = scratch();
    mkdirSync(at("bin"));
    symlinkSync(launcher(), at("first"));
    symlinkSync("../first", at("bin/dptap"));
    expect(run(["--version"], { program: "dptap", env: { PATH: at("bin") } })).toEqual(VERSION);
    const cwd = unpacked("linux-x64");
    expect(run(["--version"], { program: "./dptap", cwd })).toEqual(VERSION);
    expect(run(["dptap", "--version"], { program: "/bin/sh", cwd })).toEqual(VERSION);
  });

  test("another Node on the path is not used, not even for the recorder", async () => {
    const at = scratch();
    writeFileSync(at("node"), "#!/bin/sh\nexit 99\n", { mode: 0o755 });
    await expectRecording(["env", `PATH=${at()}`, launcher()]);
  });

  test("a copy of the launcher says that it must be a link", () => {
    const program = scratch()("dptap");
    cpSync(launcher(), program);
    expect(run(["demo"], { program })).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining("ln -s") });
  });
});

describe("on Windows under Wine", () => {
  // Wine has no CMDCMDLINE, so the tests set it to what cmd.exe has on Windows.
  const startedBy = (line) => ({ CMDCMDLINE: `C:\\Windows\\system32\\cmd.exe${line}` });
  const PROMPT = startedBy("");
  const DOUBLE_CLICK = startedBy(' /c ""C:\\R&D!\\dptap.cmd" "');
  const POWERSHELL = startedBy(' /c ""C:\\R&D!\\dptap.cmd""');
  // Wine 8 expands a variable's value again, and would lose the text from a "!" to the next ":".
  const DRAG = startedBy(' /c ""C:\\R&D\\dptap.cmd" "C:\\a b.dptap""');
  const WAITS = "Press any key";
  let port: ReturnType<typeof serialPair>;
  let wine: Awaited<ReturnType<typeof startWine>>;
  beforeAll(async () => {
    port = serialPair();
    wine = await startWine(folder, { COM7: port.path });
  }, SETUP_MS);
  afterAll(() => {
    wine?.stop();
    port.close();
  });

  /** Runs dptap.cmd from another folder than its own. */
  function run(args, { caller = PROMPT, input = "" } = {}) {
    const variables = { ...caller, WINEPATH: windowsPath(unpacked("win-x64")) };
    const named = args.map((arg) => (arg.startsWith("/") ? windowsPath(arg) : arg));
    return wine.run(["cmd", "/c", "dptap", ...named], { variables, input });
  }

  test("the zip file has only plain files, with names that Windows allows and can tell apart", () => {
    const names = outputOf("unzip", "-Z1", archiveOf("win-x64")).trim().split("\n");
    expect(names.filter((name) => !/^[\w@+./-]{1,159}$/.test(name))).toEqual([]);
    expect(new Set(names.map((name) => name.toLowerCase())).size).toBe(names.length);
    expect(outputOf("unzip", "-Z", archiveOf("win-x64"))).not.toMatch(/^l/m);
  });

  test("dptap.cmd is ASCII with CRLF line ends", () => {
    expect(readFileSync(unpacked("win-x64", "dptap.cmd"), "latin1")).toMatch(/^([ -~]*\r\n)+$/);
  });

  test("check with a bus file gives the same diagnosis and exit status", async () => {
    const { status, stdout, stderr } = await run(["check", ...WRONG_PPO, "--json"]);
    expect({ status, stderr }).toEqual({ status: 1, stderr: "" });
    expect(JSON.parse(stdout)).toEqual(checked(...WRONG_PPO));
  });

  test("a filter with quotes, && and ! and standard input reach dptap", async () => {
    const expected = dptap(["decode", TRIP, ...FILTERED]);
    expect(expected.stdout).toContain("S08");
    expect(await run(["decode", "-", ...FILTERED], { input: readFileSync(TRIP) })).toEqual(expected);
  });

  test("report writes a file with a space and an umlaut in its name", async () => {
    const file = scratch()("Störung 1.html");
    expect(await run(["report", TRIP, "-o", file])).toMatchObject({ status: 0 });
    expect(readFileSync(file, "utf8")).toContain("OC3");
  });

  // The signal that stops it would reach only cmd.exe, so this starts Node as the launcher does.
  test("record COM7 stores what the port delivers", () =>
    expectRecordingOfCom7(wine, port, [
      unpacked("win-x64", "node/node.exe"),
      windowsPath(unpacked("win-x64", "dist/cli/main.js")),
    ]));

  test("a double click opens a prompt that knows dptap in every folder", async () => {
    const options = {
      variables: DOUBLE_CLICK,
      cwd: unpacked("win-x64"),
      input: "cd \\\r\ndptap --version\r\nexit\r\n",
    };
    const { stdout } = await wine.run(["cmd", "/c", "dptap.cmd"], options);
    expect(stdout).toContain("Start with: dptap demo");
    expect(stdout).toContain(`>${MANIFEST.version}\n`);
  });

  test.each([
    ["a prompt", PROMPT],
    ["PowerShell", POWERSHELL],
  ])("without arguments from %s, it prints the help and ends", async (_, caller) => {
    expect(await run([], { caller })).toEqual(dptap([]));
  });

  test("the window waits for a key only after a file was dragged onto the launcher", async () => {
    const file = scratch()("a b.dptap", "");
    const dragged = await run([file], { caller: DRAG, input: " " });
    expect(dragged).toMatchObject({ status: 2, stderr: expect.stringMatching(`^dptap: .*\n${WAITS}`) });
    for (const [args, caller] of [
      [[file], PROMPT],
      [["check", file], POWERSHELL],
    ])
      expect(await run(args, { caller })).toMatchObject({ status: 2, stderr: expect.not.stringContaining(WAITS) });
  });

  test("a double click inside the zip file, which unpacks only the launcher, says what to do", async () => {
    const at = scratch();
    cpSync(unpacked("win-x64", "dptap.cmd"), at("dptap.cmd"));
    const result = await wine.run(["cmd", "/c", "dptap.cmd"], { variables: DOUBLE_CLICK, cwd: at(), input: " " });
    expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(`Extract All.*\r\n${WAITS}`) });
  });
});
