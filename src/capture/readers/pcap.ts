import { startsWithText } from "../../base/bytes.js";
import { DptapError } from "../../base/errors.js";
import type { InputFormat } from "./format.js";

/** Microseconds, nanoseconds and the modified format, each in either byte order. */
const MAGICS = ["\xa1\xb2\xc3\xd4", "\xa1\xb2\x3c\x4d", "\xa1\xb2\xcd\x34"].flatMap((magic) => [
  magic,
  [...magic].reverse().join(""),
]);
const SECTION = "\n\r\r\n";
const BYTE_ORDERS = ["\x1a\x2b\x3c\x4d", "\x4d\x3c\x2b\x1a"];

export const pcapFile: InputFormat = {
  id: "pcap",
  recognises: ({ bytes }) =>
    MAGICS.some((magic) => startsWithText(bytes, magic)) ||
    (startsWithText(bytes, SECTION) &&
      (bytes.length < 12 || BYTE_ORDERS.some((order) => startsWithText(bytes, order, 8)))),
  async read(input, head, options) {
    if (!this.recognises(head)) throw new DptapError(`${input.name} is not a pcap or pcapng file`);
    return (await import("../pcap/reader.js")).readPcap(input, startsWithText(head.bytes, SECTION), options);
  },
};
