import { type HexLine, isDirection, MIN_TELEGRAM_BYTES } from "./hex-line.js";

const MAX_LABELS = 1000;
/** A longer label that ends with a direction may be a sentence. */
const MAX_DIRECTION_LENGTH = 12;
/** Matches a label whose end could also be a mistyped byte. */
const LIKE_A_BYTE = /(?:^|[\s,])[\w?]{1,3},?$/;

function byteCount({ words }: HexLine): number {
  return words.reduce((total, word) => total + Math.ceil(word.length / 2), 0);
}

function endsLikeTelegram({ words }: HexLine): boolean {
  return /^(?:(?:10|68|a2).{8,}16|dc.{4})?(?:e5)?$/i.test(words.map((word) => word.padStart(2, "0")).join(""));
}

function opensArray(line: HexLine): boolean {
  return /[{[]$/.test(line.label) && /^0x/i.test(line.firstWord);
}

/** A number of three digits is not a hex word, so it is already part of the label. */
function startsWithNumber(line: HexLine): boolean {
  return line.words.length > 1 && !/(?:^|\s)0\W*$/.test(line.label);
}

/** Whether the lines start with a column that is not data: a line number, milliseconds, a byte count, or a letter. */
function hasNumberColumn(sample: readonly HexLine[]): boolean {
  const lines = sample.filter((line) => startsWithNumber(line) && !line.trailing && !line.broken);
  if (lines.length < 2 || !lines.some((line) => byteCount(line) > MIN_TELEGRAM_BYTES)) return false;
  const nearlyAll = (fits: (line: HexLine, index: number) => boolean): boolean =>
    lines.filter(fits).length >= lines.length * 0.9;
  const number = (line: HexLine): number => (/^\d+$/.test(line.firstWord) ? Number(line.firstWord) : Number.NaN);
  return (
    nearlyAll(({ words }) => words.every((word, index) => (word.length === 2) === index > 0)) ||
    nearlyAll((line) => number(line) === line.words.length - 1) ||
    (lines.length > 2 && nearlyAll((line, index) => number(line) > (index === 0 ? -1 : number(lines[index - 1]))))
  );
}

/**
 * How one file writes its bytes, learned from its start. This separates data from comments that happen to contain a
 * number.
 */
export class HexStyle {
  /** The file writes bytes with one digit where that is enough. */
  readonly oneDigit: boolean;
  /** Each line starts with a number that is not a byte. */
  readonly numbered: boolean;
  /** The file writes several bytes as one word. */
  private readonly unspaced: boolean;
  /** Most lines of bytes have a stamp. */
  private readonly stamped: boolean;
  private readonly labels = new Set<string>();
  /** In a decoder's log, the labels of the lines that hold telegrams. Null in any other file. */
  private telegramLabels: ReadonlySet<string> | null = null;
  private readonly separators = new Set<string>();
  private readonly uses = new Map<string, number>();

  /** With `bare`, every line of nothing but bytes is known to be data. */
  constructor(lines: readonly HexLine[], bare: boolean) {
    this.numbered = !bare && hasNumberColumn(lines);
    const sample = lines.map((line) => this.withoutNumber(line));
    const longer = sample.filter((line) => byteCount(line) >= 3);
    const words = (longer.length > 0 ? longer : sample).flatMap((line) => line.words);
    const digitsIn = (fits: (length: number) => boolean): number =>
      words.reduce((total, word) => total + (fits(word.length) ? word.length : 0), 0);
    this.oneDigit = digitsIn((length) => length === 1) > 1;
    this.unspaced = digitsIn((length) => length > 2) > digitsIn((length) => length <= 2) / 4;
    this.stamped = longer.filter((line) => line.stamp !== null).length > longer.length / 2;
    if (bare) this.labels.add("");
    for (const line of sample) {
      if (!line.trailing) this.uses.set(line.label, (this.uses.get(line.label) ?? 0) + 1);
      this.learn(line);
    }
    // If an array starts on the line that has its name, it continues in lines without a label.
    if (sample.some((line) => opensArray(line))) this.labels.add("");
    // If other lines hold the telegrams, a frequent label with a number is only their heading: `length=13 from=0
    // to=12`.
    const hasLongLines = sample.some((line) => byteCount(line) >= MIN_TELEGRAM_BYTES && this.labels.has(line.label));
    for (const [label, count] of this.uses) {
      if (count < MIN_TELEGRAM_BYTES || count <= sample.length / 3) continue;
      const isHeading =
        hasLongLines && label !== "" && !sample.some((line) => line.label === label && endsLikeTelegram(line));
      if (!isHeading) this.labels.add(label);
    }
  }

  /** A decoder shows parts of each telegram again as hex. So only lines like these telegrams count. */
  keepTo(telegrams: readonly HexLine[]): void {
    this.telegramLabels = new Set(telegrams.map((line) => this.withoutNumber(line).label));
  }

  /** The line without its number, or null if it is not data. */
  dataOf(written: HexLine): HexLine | null {
    const line = this.withoutNumber(written);
    return this.isData(line) ? line : null;
  }

  /** Whether any spaced bytes after this label are data. */
  trusts(label: string): boolean {
    return !this.numbered && this.labels.has(label) && !this.mayBeTypo(label);
  }

  private withoutNumber(line: HexLine): HexLine {
    // In `12:E5`, 12 could be a byte. Only the other lines show that it is a number before the data.
    const setOff = line.words.length === 2 && line.separator !== " " && !this.separators.has(line.separator);
    if (!(this.numbered || setOff) || !startsWithNumber(line)) return line;
    const label = `${line.label} 0${line.separator}`.trim();
    return this.numbered || this.labels.has(label)
      ? { ...line, label, words: line.words.slice(1), separator: "" }
      : line;
  }

  private mayBeTypo(label: string): boolean {
    return LIKE_A_BYTE.test(label) && !isDirection(label) && (this.uses.get(label) ?? 0) < 3;
  }

  private isDecodedPart(line: HexLine): boolean {
    if (this.telegramLabels === null || this.telegramLabels.has(line.label)) return false;
    return !endsLikeTelegram(line) && !(isDirection(line.label) && line.label.length <= MAX_DIRECTION_LENGTH);
  }

  private isData(line: HexLine): boolean {
    if (this.isDecodedPart(line)) return false;
    // An array between the lines of a log is a piece of the program that wrote it.
    if (line.broken || (this.stamped && line.stamp === null && opensArray(line))) return false;
    if ((line.trailing || this.mayBeTypo(line.label)) && !endsLikeTelegram(line)) return false;
    this.learn(line);
    const longEnough = byteCount(line) >= MIN_TELEGRAM_BYTES;
    if (!longEnough) {
      const likeDate =
        /^[-:]$/.test(line.separator) && this.separators.size > 0 && !this.separators.has(line.separator);
      if (likeDate || (!this.unspaced && line.words.some((word) => word.length > 2))) return endsLikeTelegram(line);
    }
    if (line.label === "") return longEnough || this.labels.has("") || line.stamp !== null || endsLikeTelegram(line);
    if (this.labels.has(line.label) || opensArray(line)) return true;
    if (isDirection(line.label)) return line.label.length <= MAX_DIRECTION_LENGTH || endsLikeTelegram(line);
    return longEnough && line.trailing;
  }

  private learn(line: HexLine): void {
    if (byteCount(line) < MIN_TELEGRAM_BYTES || line.broken || line.trailing) return;
    const plausible =
      line.label === "" || line.words.length >= MIN_TELEGRAM_BYTES || /^(?:10|68|a2|dc)/i.test(line.words[0]);
    if (plausible && this.labels.size < MAX_LABELS) this.labels.add(line.label);
    if (line.separator.length === 1) this.separators.add(line.separator);
  }
}
