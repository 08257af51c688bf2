import { expect, test } from "vitest";
import { decoded, dptap, scratch } from "../support/cli.js";

const STATUS = "100502495016";
const hexOf = (...args) => decoded(...args).map((item) => item.hex);

test.each([
  [["10 05 02 49 50 16"]],
  [["10", "05", "02", "49", "50", "16"]],
  [["TX:", "10", "05", "02", "49", "50", "16"]],
  [[STATUS]],
  [["10 5 2 49 50 16"]],
  [["[09:59:58.016] RX 10:05:02:49:50:16"]],
  [["0000   10 05 02 49 50 16   ...IP."]],
  [["b'\\x10\\x05\\x02IP\\x16'"]],
  [["byte[] a = {0x10, 0x05, 0x02, (byte) 0x49, 0x50, 0x16};"]],
  [["16, 5, 2, 73, 80, 22"]],
])("--hex %j is one telegram", (words) => {
  expect(hexOf("--hex", ...words)).toEqual([STATUS]);
});

test("--hex takes several telegrams, and bytes that make none", () => {
  expect(hexOf("--hex", "TX 10 05 02 49 50 16", "RX E5")).toEqual([STATUS, "e5"]);
  expect(hexOf("--hex", "10 05 02 49 50 16\nE5")).toEqual([STATUS, "e5"]);
  expect(hexOf("--hex", "11 22")).toEqual(["1122"]);
});

test("--hex works with the other options of decode", () => {
  const exchange = ["decode", "--hex", "68 07 07 68 05 02 7D 04 7F 20 00 27 16"];
  const csv = dptap([...exchange, "--station", "5=profidrive:ppo3", "--fields", "dst,drive.control"]);
  expect(csv.stdout.trim().split(/\r?\n/)).toEqual(["dst,drive.control", `5,${0x047f}`]);
  expect(dptap([...exchange, "-v"]).stdout).toContain("Checksum: 27h");
});

test("a wrong checksum is shown with the right one", () => {
  expect(dptap(["decode", "--hex", "10 05 02 49 51 16"]).stdout).toContain("checksum is 51h, should be 50h");
});

test.each([
  ["10050249501", '"10050249501" has an odd number of digits'],
  ["10 05 02 49 50 1", '"1" has an odd number of digits'],
  ["10 05 02 490 50 16", '"490" has an odd number of digits'],
  ["1O 05 02 49 50 16", '"1O" is not hex'],
  ["10 05 02 4G 50 16", '"4G" is not hex'],
  ["10 05 02 49 50 16 zz", '"zz" is not hex'],
  ["missing.txt", '"missing.txt" is not hex'],
  ["", "no run of bytes"],
  ["10 05 02 49 50 16\n10 02 05 0G 07 16", "(line 2)"],
])("--hex %j is refused", (hex, message) => {
  expect(dptap(["decode", "--hex", hex])).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("decode takes either a file or --hex", () => {
  const file = scratch()("bus.txt", `${STATUS}\n`);
  for (const args of [
    [file, "--hex", STATUS],
    ["--hex", STATUS, file],
  ])
    expect(dptap(["decode", ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining("not both") });
  expect(dptap(["decode"])).toMatchObject({ status: 2, stderr: expect.stringMatching(/capture file.*--hex/) });
});
