import { FCS_BYTES, stripFcs } from "./fcs.js";
import { MPackets } from "./mpackets.js";
import { NetAnalyzer } from "./netanalyzer.js";
import { type Interface, type LeftOut, LINK_ETHERNET, LINK_PROFIBUS, LINK_USER0, type Wrapping } from "./packets.js";

const LINK_NETANALYZER = 240;
const LINK_NETANALYZER_TRANSPARENT = 241;
const LINK_MPACKET = 274;

const ETHERNET_LINKS = [LINK_ETHERNET, LINK_NETANALYZER, LINK_NETANALYZER_TRANSPARENT, LINK_MPACKET];
const BUS_LINKS = [LINK_PROFIBUS, LINK_USER0];

export const READABLE_LINKS = `link types ${BUS_LINKS.join(" and ")}, and Ethernet with PROFINET (link types ${ETHERNET_LINKS.join(", ")})`;

const ANY_INTERFACE =
  'the Linux "any" interface, which drops the destination address; capture on the Ethernet interface itself';

const OTHER_LINKS: Readonly<Record<number, string | undefined>> = {
  0: "loopback traffic",
  101: "bare IP traffic",
  105: "Wi-Fi traffic",
  113: ANY_INTERFACE,
  127: "Wi-Fi traffic",
  189: "USB traffic",
  220: "USB traffic",
  227: "CAN traffic",
  249: "USB traffic",
  276: ANY_INTERFACE,
};

export const isEthernet = ({ linkType }: Interface): boolean => ETHERNET_LINKS.includes(linkType);
export const isBus = ({ linkType }: Interface): boolean => BUS_LINKS.includes(linkType);

/** What an interface that dptap cannot read holds. */
export function otherTraffic({ linkType }: Interface): string {
  return OTHER_LINKS[linkType] ?? `link type ${linkType}`;
}

const WITH_FCS: Wrapping = {
  unwrap(packet) {
    stripFcs(packet);
    return true;
  },
};

/** Null where each packet is just one frame or telegram. */
export function wrappingOf({ linkType, fcsBytes }: Interface, leftOut: LeftOut): Wrapping | null {
  if (linkType === LINK_MPACKET) return new MPackets(leftOut);
  if (linkType === LINK_NETANALYZER || linkType === LINK_NETANALYZER_TRANSPARENT)
    return new NetAnalyzer(linkType === LINK_NETANALYZER_TRANSPARENT, leftOut);
  return linkType === LINK_ETHERNET && fcsBytes === FCS_BYTES ? WITH_FCS : null;
}
