/** The lengths of SD1, SD3 and the token, by their start delimiters. */
const FIXED_LENGTHS: Readonly<Record<number, number>> = { 16: 6, 162: 14, 220: 3 };

/**
 * Counts the SD2 headers and the complete SD1 telegrams in some bytes. If a text can be read in two ways, the wrong way
 * almost never gives any.
 */
export function countTelegramStarts(bytes: ArrayLike<number>): number {
  let starts = 0;
  for (let at = 0; at + 5 < bytes.length; at++) {
    if (bytes[at] === 0x68) {
      if (bytes[at + 1] === bytes[at + 2] && bytes[at + 3] === 0x68) starts++;
    } else if (bytes[at] === 0x10 && bytes[at + 5] === 0x16) {
      if (((bytes[at + 1] + bytes[at + 2] + bytes[at + 3]) & 0xff) === bytes[at + 4]) starts++;
    }
  }
  return starts;
}

/** Whether some bytes are one token, or the short acknowledgement. These have no checksum. */
export function isShortTelegram(bytes: ArrayLike<number>): boolean {
  if (bytes.length === 1) return bytes[0] === 0xe5;
  return bytes.length === 3 && bytes[0] === 0xdc && bytes[1] < 0x7f && bytes[2] < 0x7f;
}

/** Whether some bytes hold a telegram with a checksum, or have the form of one that is damaged. */
export function looksLikeTelegrams(bytes: ArrayLike<number>): boolean {
  const { length } = bytes;
  if (countTelegramStarts(bytes) > 0) return true;
  if (bytes[length - 1] !== 0x16) return false;
  if (bytes[0] === 0x10) return length === 6 && bytes[1] < 0x80 && bytes[2] < 0x80;
  if (bytes[0] === 0xa2) return length === 14;
  return bytes[0] === 0x68 && length >= 9 && (bytes[1] === bytes[2] || bytes[3] === 0x68);
}

/** Whether the last telegram in some bytes needs more bytes. */
export function endsInsideTelegram(bytes: ArrayLike<number>): boolean {
  let at = 0;
  while (at < bytes.length) {
    const delimiter = bytes[at];
    if (delimiter === 0x68 && at + 4 > bytes.length) return true;
    const isSd2 = delimiter === 0x68 && bytes[at + 1] === bytes[at + 2] && bytes[at + 3] === 0x68;
    const length = isSd2 ? bytes[at + 1] + 6 : (FIXED_LENGTHS[delimiter] ?? 1);
    at += length > 3 && at + length <= bytes.length && bytes[at + length - 1] !== 0x16 ? 1 : length;
  }
  return at > bytes.length;
}
