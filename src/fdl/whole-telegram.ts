import { FUNCTION_MASK, REPLY_FUNCTIONS, REQUEST_FUNCTIONS } from "./function-code.js";
import { BROADCAST, END_DELIMITER, FC_REQUEST, type FdlItem, SD1, SD2 } from "./item.js";
import { announcedLength } from "./structure.js";

/** Whether a station could send these two addresses and this function code. An SD1 has no address extensions. */
function hasSoundHeader([delimiter, da, sa, fc]: Uint8Array): boolean {
  const mask = delimiter === SD1 ? 0xff : 0x7f;
  const [dst, src] = [da & mask, sa & mask];
  const functions = fc & FC_REQUEST ? REQUEST_FUNCTIONS : REPLY_FUNCTIONS;
  return dst <= BROADCAST && src < BROADCAST && dst !== src && fc < 0x80 && (fc & FUNCTION_MASK) in functions;
}

/**
 * Whether a damaged item at the start of a capture is a telegram from its first byte to its last. Otherwise it may be
 * the end of a telegram that began before the capture. Such an end can start with 10h or A2h by chance.
 */
export function isWholeTelegram({ bytes, length, damage }: FdlItem, isAlone: boolean): boolean {
  if (damage === "checksum") return bytes[0] === SD2 || isAlone || hasSoundHeader(bytes);
  if (damage === "end delimiter") return announcedLength(bytes, 0, length) === length && (bytes[0] === SD2 || isAlone);
  if (damage !== "length bytes" && damage !== "repeated delimiter") return false;
  const fitsLength = bytes[1] + 6 === length || bytes[2] + 6 === length;
  return fitsLength && bytes[length - 1] === END_DELIMITER && (bytes[1] === bytes[2] || bytes[3] === SD2);
}
