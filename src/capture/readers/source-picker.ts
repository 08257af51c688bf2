import { equalBytes, joinBytes, NO_BYTES } from "../../base/bytes.js";
import { SkippedLines } from "../text-lines.js";
import { ByteStrings } from "./byte-strings.js";
import { bytesOf, type HexLine, isDirection, looksLikeHex, MIN_TELEGRAM_BYTES, parseHexLine } from "./hex-line.js";
import { DECIMAL, HEX } from "./hex-notation.js";
import type { ByteList, LooseText, SourcePiece } from "./source-lists.js";
import { endsInsideTelegram, isShortTelegram, looksLikeTelegrams } from "./telegram-starts.js";
import { withoutTextColumn } from "./text-column.js";

const MAX_NAMES = 1000;
/** Enough of the latest bytes to hold the start of the longest telegram. */
const RECENT_BYTES = 512;
/** The marks of a comment inside a comment, or of a documentation comment. */
const MARKS = /^(?:[\s/*#!';]|--)+/;
/** A call with a few numbers is no array, unless its name says so. */
const CALL = /(?<!array(?:of)?|bytes)(?<=\w\s?)\($/i;

/** Bytes that count as bus data. */
export interface Picked {
  readonly bytes: Uint8Array;
  readonly piece: SourcePiece;
}

function withoutNumbers(name: string): string {
  return name.replace(/\d+/g, "");
}

/**
 * Decides which lists and comments of source code are bus data. Most numbers in a program are not. So bytes count only
 * if they look like telegrams, complete the telegram before them, or have the same name as a list of telegrams.
 */
export class SourcePicker {
  readonly skipped = new SkippedLines("with numbers that make no telegram");
  hasDecimal = false;
  private last: (Picked & { readonly name: string }) | null = null;
  private recent = NO_BYTES;
  private mayBeRepeated = false;

  /** `names` are those of the lists that held telegrams. It grows. */
  constructor(
    private readonly escaped: boolean,
    readonly names: Set<string> = new Set(),
  ) {}

  pick(piece: SourcePiece): Picked | null {
    const found = piece.type === "list" ? this.fromList(piece) : this.fromText(piece);
    if (found === null) return null;
    const { bytes } = found;
    const { last } = this;
    // A comment beside an array often shows the same telegram.
    const repeats =
      this.mayBeRepeated &&
      (last?.piece.type === "list") !== (piece.type === "list") &&
      equalBytes(bytes, last?.bytes ?? NO_BYTES);
    this.mayBeRepeated = !repeats;
    if (repeats) return null;
    this.recent = endsInsideTelegram(this.recent) ? joinBytes([this.recent, bytes]).slice(-RECENT_BYTES) : bytes;
    this.last = { ...found, piece };
    return this.last;
  }

  private completesTelegram(piece: SourcePiece, name: string): boolean {
    const { last } = this;
    if (last?.piece.type !== piece.type || !endsInsideTelegram(this.recent)) return false;
    const sameName = withoutNumbers(name) === withoutNumbers(last.name);
    return piece.type === "list" ? sameName : this.followsData(piece) && (sameName || name === "");
  }

  private followsData({ line }: SourcePiece): boolean {
    return this.last !== null && line.number - this.last.piece.line.number <= 1;
  }

  private fromList(list: ByteList): { bytes: Uint8Array; name: string } | null {
    const { name, notation } = list;
    const bytes = Uint8Array.from(list.bytes ?? []);
    const isWhole = looksLikeTelegrams(bytes);
    // 229 or 220, 20, 60 can be anything.
    const mayBeShort = notation === "decimal" ? this.hasDecimal : notation !== "hex" || !CALL.test(name);
    const isData =
      isWhole ||
      (isShortTelegram(bytes) && mayBeShort) ||
      (bytes.length > 0 && (this.names.has(name) || this.completesTelegram(list, name)));
    if (!isData) {
      const isFew = list.count < (notation === "decimal" ? MIN_TELEGRAM_BYTES : 3);
      if (!isFew || list.continues || (isShortTelegram(bytes) && !CALL.test(name))) this.skipped.add(list.line);
      return null;
    }
    if (isWhole && this.names.size < MAX_NAMES) this.names.add(name);
    this.hasDecimal ||= notation === "decimal";
    return { bytes, name };
  }

  private fromText(piece: LooseText): { bytes: Uint8Array; name: string } | null {
    const plain = withoutTextColumn(piece.text.replace(MARKS, ""));
    const text = new ByteStrings(this.escaped).rewritten({ text: plain, continued: false });
    const hex = parseHexLine(text, HEX, false);
    if (hex !== null && !piece.inList && this.isData(piece, hex)) {
      if (hex.dropsBytes) this.skipped.add(piece.line);
      return { bytes: bytesOf(hex), name: hex.label };
    }
    const decimal = hex === null || piece.inList ? null : parseHexLine(text, DECIMAL, false);
    if (decimal !== null && !decimal.broken && looksLikeTelegrams(bytesOf(decimal))) {
      this.hasDecimal = true;
      return { bytes: bytesOf(decimal), name: decimal.label };
    }
    const isAcknowledgement = !piece.inList && /^e5$/i.test(hex?.firstWord ?? "");
    if (looksLikeHex(text) || isAcknowledgement) this.skipped.add(piece.line);
    return null;
  }

  private isData(piece: LooseText, line: HexLine): boolean {
    if (line.broken) return false;
    const bytes = bytesOf(line);
    const { label, trailing } = line;
    if (looksLikeTelegrams(bytes)) return !trailing || !endsInsideTelegram(bytes);
    if (this.completesTelegram(piece, label)) return !trailing || bytes.at(-1) === 0x16;
    const follows = this.followsData(piece);
    if (!isShortTelegram(bytes)) return follows && this.isDamagedTelegram(piece, line);
    if (label === "" || isDirection(label)) return !trailing || follows;
    return piece.type === "comment" && /:$|^\w+$/.test(label) && !trailing && follows;
  }

  /** Whether a line has the form of the telegram above it. A row of only digits or only letters may be a legend. */
  private isDamagedTelegram(piece: LooseText, { label, trailing, words }: HexLine): boolean {
    const isAlike = this.last?.piece.type === piece.type && (label === this.last.name || isDirection(label));
    const digits = words.join("");
    const isHex =
      words.length > 1 && words.every((word) => word.length === 2) && /\d/.test(digits) && /[a-f]/i.test(digits);
    return isAlike && isHex && !trailing;
  }
}
