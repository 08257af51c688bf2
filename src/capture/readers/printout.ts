import { joinBytes } from "../../base/bytes.js";
import { DptapError } from "../../base/errors.js";
import { bytesOf, type HexLine } from "./hex-line.js";
import { countTelegramStarts, isShortTelegram, looksLikeTelegrams } from "./telegram-starts.js";

/** The names of services and kinds of telegram, as the standard and the usual decoders spell them. */
const SERVICE =
  /(?<![a-z])(?:data.?ex(?:ch(?:ange)?)?|(?:slave|get).?diag\w*|set.?p(?:rm|aram\w*)|(?:chk|check|get).?(?:cfg|config\w*)|global.?control|fdl.?status|token|srd|sd[an1-4])(?![a-z0-9])/i;
const ADDRESS = /\d\s*(?:-*>|<-+|\u2192)\s*\d|\b(?:da|sa|src|dst|source|dest\w*|addr\w*)["']?\s*[=:]\s*(?:0x)?\d/i;
const TWO_NUMBERS = /\b\d+\b.*?[\s,;|]["']?\d+\b/;
/** So many rows with a service and two numbers make a table, even if nothing marks the numbers as addresses. */
const MIN_TABLE_ROWS = 3;
/** A document names a service less often than this. */
const MAX_LINES_PER_NAME = 10;

/** Whether a decoder's words stand beside most of so many telegrams. */
export function namesServices(texts: readonly string[], telegramLines: number): boolean {
  const named = texts.filter((text) => SERVICE.test(text.slice(0, 300))).length;
  return telegramLines > 0 && named >= Math.max(MIN_TABLE_ROWS, telegramLines / 2);
}

function isPrintout(texts: readonly string[], data: readonly HexLine[]): boolean {
  const lines = data.map(bytesOf);
  const hasTelegrams = lines.some((bytes) => looksLikeTelegrams(bytes) || (bytes.length > 1 && isShortTelegram(bytes)));
  if (hasTelegrams || countTelegramStarts(joinBytes(lines)) > 0) return false;
  const starts = texts.map((text) => text.slice(0, 300));
  const named = starts.filter((text) => SERVICE.test(text));
  // A log of unreadable bytes may have a few decoded lines among them.
  if (named.length === 0 || named.length < data.length / 4) return false;
  if (data.length === 0 && named.length < starts.filter((text) => text !== "").length / MAX_LINES_PER_NAME)
    return false;
  return (
    starts.some((text) => ADDRESS.test(text)) || named.filter((text) => TWO_NUMBERS.test(text)).length >= MIN_TABLE_ROWS
  );
}

/** Throws if a text names addresses and services, but holds no whole telegram. Its hex is then only the user data. */
export function checkIsNoPrintout(name: string, texts: readonly string[], data: readonly HexLine[]): void {
  if (!isPrintout(texts, data)) return;
  throw new DptapError(
    `${name} is a decoder's printout: it has decoded telegrams, but not their bytes; save the raw bytes or a hex log from that program, or record the bus with dptap record`,
  );
}
