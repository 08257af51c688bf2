import { expect, test } from "vitest";
import { recordDetail, recordLine } from "../../src/export/record-text.js";
import { untimed } from "../support/wire.js";

const STATUS = "100502495016";
const STATUS_REPLY = "100205000716";

// 85h + 82h + 6Dh + 3Ch + 3Eh = 1EEh; 05h + 02h + 49h = 50h; 05h + 02h + 7Dh + 1 + ... + 8 = A8h.
test.each([
  ["6805056885826d3c3eef16", "checksum is EFh, should be EEh"],
  ["100502495116", "checksum is 51h, should be 50h"],
  ["a205027d0102030405060708a916", "checksum is A9h, should be A8h"],
  ["6805056885826d3c3eee17", "wrong end delimiter"],
  ["6805066885826d3c3eee16", "wrong length bytes"],
  ["6805056985826d3c3eee16", "wrong repeated delimiter"],
])("%s is damage alone, first and last: %s", (hex, text) => {
  for (const parts of [[hex], [hex, STATUS, STATUS_REPLY], [STATUS, STATUS_REPLY, hex]]) {
    const { records, ids, diagnosis } = untimed(parts);
    const record = records[parts.indexOf(hex)];
    expect(recordLine(record)).toContain(text);
    expect(recordDetail(record)).toContain(`Damaged: ${text}`);
    expect([ids, diagnosis.capture.fragments]).toEqual([["line.damage"], 0]);
  }
});

test.each(["100000003716", "10ff027d3716", "1005020b3716", "a20000000000000000000000d116", "6800002716"])(
  "the end of a telegram is no fault, although it starts with a delimiter: %s",
  (hex) => {
    const { ids, diagnosis } = untimed([hex, STATUS, STATUS_REPLY]);
    expect([ids, diagnosis.capture.fragments]).toEqual([[], 1]);
  },
);

test("a fragment that has a telegram's form still shows its checksum", () => {
  expect(recordLine(untimed(["100000003716", STATUS]).records[0])).toContain(
    "fragment at the edge of the capture, or a telegram whose checksum is 37h, should be 00h",
  );
});

test("the diagnosis of one pasted telegram says what its checksum should be", () => {
  expect(untimed("100502495116").finding("line.damage")).toMatchObject({
    explanation: expect.stringContaining("Its checksum is 51h, should be 50h."),
    advice: [expect.stringContaining("copied")],
  });
});
