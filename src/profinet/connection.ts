import { CLOCK_NS } from "../capture/ethernet.js";
import type { Side } from "../drives/profile.js";
import { Cursor } from "./cursor.js";
import { MODULE_DIFF_BLOCK, type ModuleDifference, readModuleDifferences } from "./module-diff.js";

export const PROFIDRIVE_API = 0x3a00;

const BLOCK = {
  ar: 0x0101,
  iocr: 0x0102,
  submodules: 0x0104,
  arResponse: 0x8101,
  iocrResponse: 0x8102,
} as const;
const SIDES: Readonly<Record<number, Side | undefined>> = { 1: "inputs", 2: "outputs" };
const INPUT_AND_OUTPUT = 3;

interface SubmoduleAddress {
  readonly api: number;
  readonly slot: number;
  readonly subslot: number;
}

export interface Submodule extends SubmoduleAddress {
  readonly moduleIdent: number;
  readonly ident: number;
  readonly bytes: Readonly<Record<Side, number>>;
}

/** An offset in a frame's cyclic data, counted from the byte after the frame id. */
export interface FramePosition extends SubmoduleAddress {
  readonly at: number;
}

/** One direction's cyclic frames (an IOCR). */
export interface Relation {
  readonly side: Side;
  readonly reference: number;
  readonly frameId: number;
  readonly dataBytes: number;
  readonly cycleNs: number;
  readonly watchdogFactor: number;
  /** The data of each submodule. Its provider status byte (IOPS) comes directly after it. */
  readonly data: readonly (FramePosition & { readonly length: number })[];
  /** The consumer status bytes (IOCS). They refer to the data of the other direction. */
  readonly consumed: readonly FramePosition[];
}

/** What a Connect request asks for (an application relation). */
export interface Connection {
  /** The bytes of the request's blocks. */
  readonly bytes: Uint8Array;
  readonly uuid: string;
  readonly controllerName: string;
  readonly submodules: readonly Submodule[];
  readonly relations: readonly Relation[];
}

export interface ConnectResponse {
  readonly uuid: string | null;
  /** The final frame id of each relation, as the device's response gives it. */
  readonly frameIds: readonly (readonly [reference: number, frameId: number])[];
  readonly differences: readonly ModuleDifference[];
}

function readSubmodules(content: Cursor): Submodule[] {
  return content
    .list(() => {
      const [api, slot, moduleIdent] = [content.u32(), content.u16(), content.u32()];
      content.skip(2);
      return content.list((): Submodule => {
        const [subslot, ident, kind] = [content.u16(), content.u32(), content.u16() & 3];
        const bytes = { inputs: 0, outputs: 0 };
        for (let count = kind === INPUT_AND_OUTPUT ? 2 : 1; count > 0; count--) {
          bytes[SIDES[content.u16() & 3] ?? "inputs"] = content.u16();
          content.skip(2);
        }
        return { api, slot, subslot, moduleIdent, ident, bytes };
      });
    })
    .flat();
}

const slotKey = ({ api, slot, subslot }: SubmoduleAddress): string => `${api} ${slot} ${subslot}`;

/** Returns one relation, or none if it is a multicast relation. */
function readRelation(content: Cursor, submodules: ReadonlyMap<string, Submodule>): Relation[] {
  const [side, reference] = [SIDES[content.u16()], content.u16()];
  content.skip(6);
  const [dataBytes, frameId, sendClock, reduction] = [content.u16(), content.u16(), content.u16(), content.u16()];
  content.skip(8);
  const watchdogFactor = content.u16();
  content.skip(10);
  const apis = content.list(() => {
    const api = content.u32();
    const placed = (): FramePosition => ({ api, slot: content.u16(), subslot: content.u16(), at: content.u16() });
    return { data: content.list(placed), consumed: content.list(placed) };
  });
  if (side === undefined) return [];
  const data = apis
    .flatMap((each) => each.data)
    .map((place) => ({ ...place, length: submodules.get(slotKey(place))?.bytes[side] ?? 0 }));
  const inside = ({ at, length = 0 }: FramePosition & { length?: number }): boolean => at + length < dataBytes;
  const consumed = apis.flatMap((each) => each.consumed).filter(inside);
  return [
    {
      side,
      reference,
      frameId,
      dataBytes,
      cycleNs: sendClock * reduction * CLOCK_NS,
      watchdogFactor,
      data: data.filter(inside),
      consumed,
    },
  ];
}

function blocksOf(cursor: Cursor): (type: number) => Cursor[] {
  const blocks: ReturnType<Cursor["block"]>[] = [];
  while (cursor.left >= 6) blocks.push(cursor.block());
  return (type) => blocks.filter((block) => block.type === type).map(({ content }) => content);
}

export function parseConnection(bytes: Uint8Array): Connection {
  const blocks = blocksOf(new Cursor(bytes));
  const [ar = new Cursor(bytes, 0, 0)] = blocks(BLOCK.ar);
  ar.skip(2);
  const uuid = ar.uuid();
  ar.skip(32);
  const controllerName = ar.text(ar.u16());
  const submodules = blocks(BLOCK.submodules).flatMap(readSubmodules);
  const bySlot = new Map(submodules.map((each) => [slotKey(each), each]));
  const relations = blocks(BLOCK.iocr).flatMap((content) => readRelation(content, bySlot));
  return Object.freeze({ bytes, uuid, controllerName, submodules, relations });
}

export function parseConnectResponse(cursor: Cursor): ConnectResponse {
  const blocks = blocksOf(cursor);
  const [ar] = blocks(BLOCK.arResponse);
  ar?.skip(2);
  const frameIds = blocks(BLOCK.iocrResponse).map((content): [number, number] => {
    content.skip(2);
    return [content.u16(), content.u16()];
  });
  return { uuid: ar?.uuid() ?? null, frameIds, differences: blocks(MODULE_DIFF_BLOCK).flatMap(readModuleDifferences) };
}

/** Reads the blocks that follow the control block of Application Ready. */
export function parseReadyDifferences(cursor: Cursor): ModuleDifference[] {
  return blocksOf(cursor)(MODULE_DIFF_BLOCK).flatMap(readModuleDifferences);
}

export function withFrameIds(connection: Connection, frameIds: ConnectResponse["frameIds"]): Connection {
  const relations = connection.relations.map((relation) => ({
    ...relation,
    frameId: frameIds.find(([reference]) => reference === relation.reference)?.[1] ?? relation.frameId,
  }));
  return Object.freeze({ ...connection, relations });
}

export function watchdogNs({ cycleNs, watchdogFactor }: Relation): number {
  return cycleNs * watchdogFactor;
}

/** Finds a drive's data: the longest submodule of the PROFIdrive API, or else the first submodule that has data. */
export function driveDataPosition({ relations }: Connection, side: Side): Relation["data"][number] | undefined {
  const withData = relations.find((each) => each.side === side)?.data.filter(({ length }) => length > 0) ?? [];
  return withData.filter(({ api }) => api === PROFIDRIVE_API).sort((a, b) => b.length - a.length)[0] ?? withData[0];
}
