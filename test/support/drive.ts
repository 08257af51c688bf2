import { driveOutline } from "../../src/drives/describe.js";
import { layoutNamed } from "../../src/drives/layout-choice.js";
import { driveSetup } from "../../src/drives/setup.js";
import { driveSummary } from "../../src/drives/summary.js";
import { flatten } from "../../src/fields/tree.js";
import { bytesOf } from "./wire.js";

/** Decodes payloads with one profile and layout, without a bus around them. */
export function card(profile, layoutId, settings = {}, hints = {}) {
  const setup = driveSetup(profile, layoutNamed(profile, layoutId), settings, hints);
  const decode = (side) => (hex) => {
    const data = bytesOf(hex);
    const payload = { item: { buffer: data }, payloadAt: 0, payloadLength: data.length, alarm: null };
    const [tree] = driveOutline(side, setup).nodes(payload);
    return { tree, fields: flatten([tree]), summary: driveSummary(side, data, 0, data.length, setup) };
  };
  return { setup, outputs: decode("outputs"), inputs: decode("inputs") };
}
