/** A control sequence such as a colour, the choice of a character set that `tput sgr0` writes, or a window title. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's codes begin with ESC
const CODE = /\x1b(?:\[[\d;:?]{0,40}[a-z]|\(B|\][^\x07\x1b\n]{0,200}(?:\x07|\x1b\\))/gi;
/** A colour code whose ESC was lost on its way, or is spelled out. */
const SHOWN_CODE = /(?:\^\[|\\e|\\033|\\x1b|\\u001b|#033|<27>|<0x1b>|<ESC>|ESC|[\u241b\u2190\ufffd])?\[[\d;]{0,20}m/gi;
const SHOWN_RESET = /\[(?:0?0?|39)m\s*$/;

export function withoutColourCodes(text: string): string {
  return text.includes("\x1b") ? text.replace(CODE, "") : text;
}

/** Whether lines end with a reset of the colour that has become visible text. */
export function showsColourCodes(lines: readonly string[]): boolean {
  return lines.some((line) => SHOWN_RESET.test(line.slice(-20)) && (line.match(SHOWN_CODE)?.length ?? 0) > 1);
}

export function withoutShownColourCodes(text: string): string {
  return text.replace(SHOWN_CODE, "");
}
