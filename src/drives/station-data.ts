import { shortHex } from "../base/bytes.js";
import { capitalized } from "../base/wording.js";
import { field } from "../fields/field.js";
import { all, arranged, line, type Outline, when } from "../fields/outline.js";
import { heading, shifted } from "../fields/tree.js";
import { driveOutline } from "./describe.js";
import type { OtherPart } from "./parts.js";
import { partBytes } from "./payload.js";
import { type Payload, rawLine } from "./payload-outline.js";
import type { Side } from "./profile.js";
import type { DriveChoice } from "./setup.js";
import { type DriveContext, driveSummary } from "./summary.js";

// The cyclic data of a whole station: its drives, and the parts that are set aside.

const PART = field("drive.part", "Part that is no motor's", { type: "string" });
const PART_DATA = field("drive.part_data", "Data", { type: "bytes" });

export function hasDriveData({ drives, otherParts }: DriveChoice): boolean {
  return drives.length + otherParts.length > 0;
}

function otherPartOutline(side: Side, part: OtherPart): Outline<Payload> {
  const at = part.at[side];
  const lengthIn = ({ payloadLength }: Payload): number => partBytes(part, side, payloadLength);
  const children = all(
    line<Payload, string>(
      PART,
      () => part.label,
      (payload) => ({ offset: at, length: lengthIn(payload) }),
    ),
    rawLine(PART_DATA, at, (payload) => at + lengthIn(payload)),
  );
  return when(
    (payload) => lengthIn(payload) > 0,
    arranged(children, (nodes, payload) => [
      heading(capitalized(part.label), "set aside", at, lengthIn(payload), nodes),
    ]),
  );
}

/** Offsets count from the first byte of the payload. */
export function stationDataOutline(side: Side, { drives, otherParts }: DriveChoice): Outline<Payload> {
  const axes = drives.map((setup) =>
    arranged(driveOutline(side, setup), (nodes, { payloadLength }) =>
      setup.place === null ? nodes : shifted(nodes, Math.min(setup.place.at[side], payloadLength)),
    ),
  );
  return all(...axes, ...otherParts.map((part) => otherPartOutline(side, part)));
}

export function stationDataSummary(
  side: Side,
  buffer: Uint8Array,
  at: number,
  length: number,
  { drives, otherParts }: DriveChoice,
  context: DriveContext,
): string {
  if (drives.length === 1 && drives[0].place === null)
    return driveSummary(side, buffer, at, length, drives[0], context);
  const axes = drives.map((setup) => {
    const transaction = context.transaction?.setup === setup ? context.transaction : null;
    const own = [at + (setup.place?.at[side] ?? 0), partBytes(setup.place, side, length)] as const;
    const text = driveSummary(side, buffer, ...own, setup, { alarm: context.alarm, transaction });
    return setup.axis === 0 ? text : `axis ${setup.axis} ${text}`;
  });
  const others = otherParts
    .filter((part) => partBytes(part, side, length) > 0)
    .map((part) => `${part.label} ${shortHex(buffer, at + part.at[side], partBytes(part, side, length))}`);
  return [...axes, ...others].join("; ");
}
