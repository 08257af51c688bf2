import { all, built } from "../../fields/outline.js";
import { ethernetNode } from "../../profinet/describe.js";
import { PN_SERVICES } from "../../profinet/frame.js";
import { EthernetFramer } from "../../profinet/framer.js";
import type { Carrier } from "../carrier.js";
import { FRAME_CONTENT, frameSummary } from "./content.js";
import { PnBus } from "./model.js";
import type { PnRecord } from "./record.js";

export const profinet: Carrier<PnRecord> = {
  services: PN_SERVICES,
  createFramer: (info) => new EthernetFramer(info),
  createBus: (info, plant) => new PnBus(info, plant),
  layers: all(
    built(/^pn\.(packet|priority|vlan|frame_id)$/, ({ item }) => [ethernetNode(item)]),
    FRAME_CONTENT,
  ),
  summary: (record) => frameSummary(record, record.item),
};
