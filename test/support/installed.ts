// What dptap must do however it was installed. `command` is the program and the arguments that start it.
import { expect, onTestFinished } from "vitest";
import { hexIn, recording } from "../live/recording.js";
import { scratch, until } from "./cli.js";
import { adapter, screenOf } from "./screen.js";
import { windowsPath } from "./wine.js";
import { bytesOf, talk } from "./wire.js";

const START_UP = talk().startUp().join("");
/** `record` prints a finding for the two stray bytes, which tells the test that they have arrived. */
const DAMAGED_TALK = `${START_UP}ff00${START_UP}`;

async function stopAfterDamage(running) {
  await until(
    () => running.stdout.includes("line.damage"),
    () => running.stderr,
  );
  running.child.kill("SIGINT");
  expect(await running.exit, running.stderr).toBe(0);
}

export async function expectRecording(command) {
  const [port, file] = [adapter(), scratch()("bus.dptap")];
  const running = await recording([port.path, "--baud", "19200", "-w", file], command);
  await port.send(bytesOf(DAMAGED_TALK));
  await stopAfterDamage(running);
  expect(hexIn(file)).toBe(DAMAGED_TALK);
}

/** `port` is the pseudo-terminal that Wine knows as COM7. */
export async function expectRecordingOfCom7(wine, port, command) {
  const file = scratch()("bus.dptap");
  // This port cannot lower RTS and DTR, so the bus must not be silent when it opens.
  const sending = setInterval(() => port.send(bytesOf(DAMAGED_TALK)), 100);
  onTestFinished(() => clearInterval(sending));
  const running = wine.start([...command, "record", "COM7", "--baud", "19200", "-w", windowsPath(file)]);
  await stopAfterDamage(running);
  expect(running.stderr).toContain("listening on COM7");
  expect(hexIn(file)).toContain(DAMAGED_TALK);
}

export async function expectScreen([program, ...args]) {
  const screen = screenOf([...args, "demo"], { program });
  await screen.shows("Station 5: watchdog timeout");
  for (const [key, title] of Object.entries({ 2: "Addresses", 3: "Incidents", 4: "Speed, %", 5: "Bus load, %" })) {
    await screen.press(key);
    await screen.shows(title);
  }
  // The charts draw with Braille dots.
  await screen.shows(/[\u2801-\u28ff]{10}/);
  await screen.press("q");
  expect(await screen.exit).toBe(0);
}
