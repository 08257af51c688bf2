import type { Line } from "../text-lines.js";
import { SourceTokens, type Token } from "./source-tokens.js";
import { endsInsideTelegram } from "./telegram-starts.js";

/** A long array is passed on in parts of this size. */
const PART_BYTES = 4096;
const MAX_NAME_LENGTH = 100;

/** An array, a string of bytes, or a run of assignments to the elements of one array. */
export interface ByteList {
  readonly type: "list";
  readonly line: Line;
  /** The code before it, such as `uint8_t request[] = {`. The rows of a table all have the table's name. */
  readonly name: string;
  /** Null if an element is no byte: a name, an expression or a larger number. */
  readonly bytes: readonly number[] | null;
  readonly count: number;
  /** `pairs` are hex digits without a mark, which no language allows. */
  readonly notation: "hex" | "decimal" | "pairs" | "string";
  /** It is a later part of a long list. */
  readonly continues: boolean;
}

/** A comment, or what remains of a line without its lists and comments. */
export interface LooseText {
  readonly type: "comment" | "rest";
  readonly line: Line;
  readonly text: string;
  /** It stands between the elements of a list. */
  readonly inList: boolean;
}

export type SourcePiece = ByteList | LooseText;

interface OpenList {
  readonly kind: "brackets" | "string" | "elements";
  readonly line: Line;
  readonly name: string;
  values: number[];
  asHex: number[];
  isDecimal: boolean;
  isSpoiled: boolean;
  lacksComma: boolean;
  awaitsComma: boolean;
  continues: boolean;
  nextIndex: number;
}

function isByte(value: number): boolean {
  return value >= 0 && value <= 0xff;
}

/** The SCL of STEP 7 has no brackets around the values of an array. */
function startsBareArray(text: string, { from, to }: Token): boolean {
  return text[from] === "=" && /\bof\s+byte\s*:=$/i.test(text.slice(Math.max(0, to - MAX_NAME_LENGTH), to));
}

function finished(list: OpenList): ByteList {
  const { line, name, values, asHex, continues } = list;
  const isCode = !list.lacksComma && values.every(isByte);
  // 68, 05, 05, 68 has leading zeros, and so is hex.
  const isPairs = asHex.length > 0 && asHex.every(isByte) && (!isCode || asHex.some((byte) => byte < 0x10));
  const bytes = list.isSpoiled ? null : isPairs ? asHex : isCode ? values : null;
  const notation = list.kind === "string" ? "string" : isPairs ? "pairs" : list.isDecimal ? "decimal" : "hex";
  return { type: "list", line, name, bytes, count: values.length, notation, continues };
}

/** Finds the lists of bytes and the comments in source code, in the order in which they end. */
export class SourceLists {
  private readonly tokens: SourceTokens;
  private open: OpenList | null = null;
  private lastName = "";
  private found: SourcePiece[] = [];

  constructor(escaped: boolean) {
    this.tokens = new SourceTokens(escaped);
  }

  /** The pieces that end in this line. */
  read(line: Line): SourcePiece[] {
    const { text } = line;
    let rest = "";
    let restAt = 0;
    for (const token of this.tokens.of(text)) {
      if (!this.take(token, line)) continue;
      if (restAt < token.from && rest.length < PART_BYTES) rest += `${text.slice(restAt, token.from)} `;
      restAt = token.to;
    }
    rest += text.slice(restAt);
    if (/\w/.test(rest)) this.found.push({ type: "rest", line, text: rest, inList: false });
    if (/=\s*$/.test(rest.slice(-MAX_NAME_LENGTH))) this.nameAt(text, text.length);
    return this.found.splice(0);
  }

  /** The list that is still open at the end of the file. */
  end(): SourcePiece[] {
    this.close();
    return this.found.splice(0);
  }

  /** Returns whether the token became part of a list or is a comment. */
  private take(token: Token, line: Line): boolean {
    const { open } = this;
    if (token.type === "comment") {
      if (open?.kind === "string" && !endsInsideTelegram(open.values)) this.close();
      const inList = this.open !== null && this.open.values.length > 0;
      this.found.push({ type: "comment", line, text: token.text, inList });
      return true;
    }
    if (token.type === "element") {
      const goesOn = open?.kind === "elements" && open.name === `${token.name}[] =` && token.index !== 0;
      const list = goesOn ? open : this.start("elements", line, `${token.name}[] =`);
      if (goesOn && token.index !== list.nextIndex && !Number.isNaN(token.index)) list.isSpoiled = true;
      list.nextIndex = token.index + 1;
      list.isDecimal = false;
      list.values.push(token.value);
      return true;
    }
    if (token.type === "string" && token.bytes !== null) {
      if (open?.kind === "brackets" && open.values.length > 0) open.isSpoiled = true;
      const list = open?.kind === "string" ? open : this.start("string", line, this.nameAt(line.text, token.from));
      for (const byte of token.bytes) list.values.push(byte);
      return true;
    }
    if (open?.kind === "brackets" && token.type !== "open") return this.takeInBrackets(open, token, line.text);
    const joins = open?.kind === "elements" ? token.type === "end" : line.text[token.from] === "+";
    if (token.type === "open") this.takeOpener(token, line);
    else if (startsBareArray(line.text, token)) this.start("brackets", line, this.nameAt(line.text, token.to));
    else if (!joins) this.close();
    return false;
  }

  private takeOpener({ from, to }: Token, line: Line): void {
    if (this.open?.kind === "brackets" && this.open.values.length > 0) this.open.isSpoiled = true;
    // The brackets after a name hold a size or an index.
    if (line.text[from] === "[" && /[\w\])]/.test(line.text[from - 1] ?? "")) this.close();
    else this.start("brackets", line, this.nameAt(line.text, to));
  }

  private takeInBrackets(list: OpenList, token: Token, text: string): boolean {
    if (token.type === "number") {
      if (list.values.length === PART_BYTES) {
        this.found.push(finished(list));
        Object.assign(list, { values: [], asHex: [], continues: true });
      }
      list.values.push(token.value);
      list.asHex.push(token.asHex);
      list.isDecimal &&= token.isDecimal;
      list.lacksComma ||= list.awaitsComma;
      list.awaitsComma = true;
      return true;
    }
    if (token.type === "comma") {
      list.awaitsComma = false;
      return true;
    }
    if (token.type === "close" || token.type === "end") this.close();
    // Without a number or a comma, the bracket has opened a block or a remark.
    else if (list.values.length === 0 && text[token.to] !== ",") this.open = null;
    else list.isSpoiled = true;
    return false;
  }

  private nameAt(text: string, to: number): string {
    const before = text.slice(Math.max(0, to - MAX_NAME_LENGTH), to);
    const name = before
      .replace(/^.*;(?![^[]*\])/, "")
      .replace(/\[\d+\]/g, "[]")
      .trim();
    if (/^\W*[a-z_]/i.test(name) && !/^b?['"]/.test(name)) this.lastName = name;
    return this.lastName;
  }

  private start(kind: OpenList["kind"], line: Line, name: string): OpenList {
    this.close();
    const flags = { isDecimal: true, isSpoiled: false, lacksComma: false, awaitsComma: false, continues: false };
    this.open = { kind, line, name, values: [], asHex: [], nextIndex: 0, ...flags };
    return this.open;
  }

  private close(): void {
    if (this.open !== null && this.open.values.length > 0) this.found.push(finished(this.open));
    this.open = null;
  }
}
