import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, mkdtempSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Wine shows the whole file system as drive Z. */
export const windowsPath = (path) => `Z:${path.replaceAll("/", "\\")}`;

/**
 * Sets up Wine in `folder`, which takes some seconds and 700 MB. `ports` gives each serial port's device, as in
 * `{ COM7: "/dev/pts/3" }`. Call `stop` before the folder is removed.
 */
export async function startWine(folder, ports = {}) {
  const env = {
    ...process.env,
    WINEPREFIX: join(folder, "wine"),
    WINEDEBUG: "-all",
    // No offer to download .NET and a browser, and no entries in the user's menus.
    WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
    // Debian's Wine keeps its server's socket here.
    TMPDIR: folder,
    // Wine reads file names in the locale's encoding.
    LC_ALL: "C.UTF-8",
  };
  mkdirSync(env.WINEPREFIX);

  /**
   * Starts a Windows program. Its input and output go through files, since Node under Wine cannot use a Unix pipe.
   * `variables` are added to its environment.
   */
  function start(command, { input = "", variables = {}, cwd = folder } = {}) {
    const streams = mkdtempSync(join(folder, "streams-"));
    const [stdin, ...files] = ["stdin", "stdout", "stderr"].map((name) => join(streams, name));
    writeFileSync(stdin, input);
    const descriptors = [openSync(stdin, "r"), ...files.map((file) => openSync(file, "w"))];
    const child = spawn("wine", command, { env: { ...env, ...variables }, cwd, stdio: descriptors });
    for (const descriptor of descriptors) closeSync(descriptor);
    return {
      child,
      exit: once(child, "exit").then(([status]) => status),
      get stdout() {
        return readFileSync(files[0], "utf8");
      },
      get stderr() {
        return readFileSync(files[1], "utf8");
      },
    };
  }

  /** Runs a Windows program to its end. */
  async function run(command, options = undefined) {
    const running = start(command, options);
    return { status: await running.exit, stdout: running.stdout, stderr: running.stderr };
  }

  /** Ends this prefix's server and all its programs. */
  function stop() {
    for (const option of ["--kill", "--wait"]) spawnSync("wineserver", [option], { env });
  }

  const settings = [
    "REGEDIT4",
    // Node refuses to start on Windows 7, which Wine 8.0 claims to be.
    "[HKEY_CURRENT_USER\\Software\\Wine]",
    '"Version"="win10"',
    "[HKEY_LOCAL_MACHINE\\Software\\Wine\\Ports]",
    ...Object.entries(ports).map(([name, device]) => `"${name}"="${device}"`),
  ];
  writeFileSync(join(folder, "settings.reg"), `${settings.join("\n")}\n`);
  const { status, stderr } = await run(["regedit", "/S", "settings.reg"]);
  // Wine reads the list of ports only when it starts.
  stop();
  if (status !== 0) throw new Error(`Wine could not be set up: ${stderr}`);
  return { env, start, run, stop };
}
