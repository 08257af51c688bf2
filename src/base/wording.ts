export const NS_PER_MS = 1e6;
export const NS_PER_S = 1e9;

/** Looked up, because `**` is slow. */
const POWERS_OF_TEN = Array.from({ length: 10 }, (_, exponent) => 10 ** exponent);

/** Rounds, which also removes the floating-point error that scaling causes. */
export function rounded(value: number, decimals: number): number {
  const scale = POWERS_OF_TEN[decimals] ?? 10 ** decimals;
  return Math.round(value * scale) / scale;
}

/** Milliseconds for the JSON output. */
export function ms(ns: number): number {
  return rounded(ns / NS_PER_MS, 3);
}

/** 48211 as "48,211". Intl could do this too, but loading its locale data would slow down the start. */
export function grouped(value: number): string {
  return String(value).replace(/^-?\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

export function counted(count: number, noun: string, plural: string = `${noun}s`): string {
  return `${grouped(count)} ${count === 1 ? noun : plural}`;
}

/** "1, 2 and 3". */
export function listed(items: readonly (string | number)[], conjunction: string = "and"): string {
  if (items.length < 2) return items.join("");
  return `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A duration in the unit that suits it. */
export function duration(ns: number): string {
  const size = Math.abs(ns);
  if (size >= 7200 * NS_PER_S) return `${rounded(ns / (3600 * NS_PER_S), 1)} h`;
  if (size >= 10 * NS_PER_S) return `${grouped(rounded(ns / NS_PER_S, 1))} s`;
  if (size >= NS_PER_MS) return `${grouped(rounded(ns / NS_PER_MS, size >= 100 * NS_PER_MS ? 0 : 1))} ms`;
  return `${rounded(ns / 1e3, size >= 1e5 ? 0 : 1)} us`;
}

const BEYOND_PLAIN = /[^ -~]/;

/**
 * Replaces control characters and direction overrides, so that a name from a file cannot send commands to the terminal.
 */
export function printable(text: string): string {
  if (!BEYOND_PLAIN.test(text)) return text;
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u${code}`;
  });
}

/** Breaks text at spaces into lines of at most `width` characters. */
export function wrapped(text: string, width: number): string[] {
  const lines: string[] = [];
  const room = Math.max(width, 8);
  let rest = text;
  while (rest.length > room) {
    const space = rest.lastIndexOf(" ", room);
    const cut = space > 0 ? space : room;
    lines.push(rest.slice(0, cut));
    rest = rest.slice(cut).trimStart();
  }
  return [...lines, rest];
}
