// Outlines that read a station's cyclic data where it lies in the item's buffer.
import { NO_BYTES, sameBytes, spacedHex, toHex } from "../base/bytes.js";
import type { Field, FieldValue } from "../fields/field.js";
import { line, type Outline } from "../fields/outline.js";

/** A record, as far as its cyclic data needs it. */
export interface Payload {
  readonly item: { readonly buffer: Uint8Array };
  readonly payloadAt: number;
  readonly payloadLength: number;
  /** The alarm that the station's drive has tripped on. */
  readonly alarm: string | null;
}

/** The payload's bytes from `from` to `endOf` as they are, or nothing when there are none. */
export function rawLine<Subject extends Payload>(
  declared: Field,
  from: number,
  endOf: (payload: Subject) => number,
): Outline<Subject> {
  const shown = (format: typeof toHex, payload: Subject): string =>
    format(payload.item.buffer, payload.payloadAt + from, payload.payloadAt + endOf(payload));
  return line<Subject, string>(
    declared,
    (payload) => (endOf(payload) > from ? shown(toHex, payload) : null),
    (payload) => ({ offset: from, length: endOf(payload) - from, text: shown(spacedHex, payload) }),
  );
}

/** For an outline that depends only on these bytes of the payload. Its values are read again only when they change. */
export function whileUnchanged(from: number, length: number, outline: Outline<Payload>): Outline<Payload> {
  return {
    nodes: (payload) => outline.nodes(payload),
    reader(wanted) {
      const read = outline.reader(wanted);
      if (read === null) return null;
      let bytes = NO_BYTES;
      let values: { readonly key: string; readonly value: FieldValue }[] = [];
      return (payload, visit) => {
        const { buffer } = payload.item;
        const at = payload.payloadAt + from;
        if (bytes === NO_BYTES || !sameBytes(bytes, 0, buffer, at, length)) {
          bytes = buffer.slice(at, at + length);
          values = [];
          read(payload, (key, value) => values.push({ key, value }));
        }
        for (const { key, value } of values) visit(key, value);
      };
    },
  };
}
