import { DptapError } from "../../base/errors.js";
import { counted, listed } from "../../base/wording.js";
import { frameKind } from "../ethernet.js";
import { type BatchBuilder, OVERFLOW } from "./batch.js";
import { Collector } from "./collector.js";
import { cyclicFrameId, looksLikeTelegram } from "./conversation.js";
import { isBus, isEthernet, otherTraffic, READABLE_LINKS, wrappingOf } from "./links.js";
import { bytesOf, type Container, type Interface, LeftOut, type Packet, type Wrapping } from "./packets.js";
import type { OrderLimits } from "./time-order.js";

/** Where the packets of one interface go. */
interface Route {
  readonly on: Interface;
  readonly wrapping: Wrapping | null;
  /** Null if they are left out. */
  readonly target: { readonly collector: Collector; readonly builder: BatchBuilder } | null;
}

/**
 * Sends each packet to the collector of its carrier. A file can have interfaces of both kinds, so both collect until
 * a packet shows which one has the traffic.
 */
export class Intake {
  packets = 0;
  chosen: Collector | null = null;
  private readonly ethernet: Collector;
  private readonly bus: Collector;
  private sawProfinet = false;
  private sawEmptyPacket = false;
  private readonly routes = new WeakMap<Interface, Route>();
  private route: Route | null = null;
  private readonly wrappings = new Map<number, Wrapping | null>();
  private readonly leftOut = new LeftOut();
  /** The packets of the interfaces that are not read, by their ids. */
  private readonly skipped = new Map<number, number>();

  /** `channel` is the number of the only interface to read, where the file has several. */
  constructor(
    private readonly name: string,
    private readonly container: Container,
    private readonly channel: string | undefined,
    limits?: OrderLimits,
  ) {
    this.ethernet = new Collector(true, limits);
    this.bus = new Collector(false, limits);
  }

  private get collectors(): Collector[] {
    return this.chosen === null ? [this.ethernet, this.bus] : [this.chosen];
  }

  get hasFullBatch(): boolean {
    return this.collectors.some(({ hasFullBatch }) => hasFullBatch);
  }

  add(packet: Packet): void {
    this.packets++;
    const { on } = packet;
    if (this.route?.on !== on) this.route = this.routeOf(on);
    const { wrapping, target } = this.route;
    if (target === null || (this.chosen !== null && this.chosen !== target.collector)) {
      this.skipped.set(on.id, (this.skipped.get(on.id) ?? 0) + 1);
      return;
    }
    packet.flags = 0;
    if (wrapping !== null && !wrapping.unwrap(packet)) return;
    if (packet.length === 0 && packet.flags !== OVERFLOW) {
      this.sawEmptyPacket = true;
      return;
    }
    target.collector.add(target.builder, packet, this.packets);
    if (this.chosen === null) this.look(target.collector, bytesOf(packet));
  }

  async flush(isLive: boolean): Promise<void> {
    // An interface is waited for from its declaration on.
    for (const on of this.container.interfaces) this.routeOf(on);
    for (const collector of this.collectors) await collector.flush();
    if (this.chosen !== null) return;
    const { bus, ethernet } = this;
    if (bus.order.isFull || (isLive && bus.packets > 0 && !this.container.interfaces.some(isEthernet)))
      this.chosen = bus;
    else if (ethernet.order.isFull && this.sawProfinet) this.chosen = ethernet;
    else if (ethernet.order.isFull) await this.dropEthernetSoFar();
  }

  /** At the end of the file, takes what there is. Throws if that is nothing. */
  chooseAtEnd(): Collector {
    for (const wrapping of this.wrappings.values()) wrapping?.end?.();
    this.chosen ??= this.sawProfinet ? this.ethernet : this.bus.packets > 0 ? this.bus : null;
    if (this.chosen === null) throw new DptapError(`${this.name} ${this.whyUnusable()}`);
    return this.chosen;
  }

  notes(): string[] {
    const other = this.chosen === this.bus ? this.ethernet : this.bus;
    const count = [...this.skipped.values()].reduce((sum, packets) => sum + packets, other.packets);
    if (count === 0) return this.leftOut.notes();
    const interfaces = this.container.interfaces.filter(({ id }) => this.skipped.has(id) || id === other.first?.on.id);
    const kinds = interfaces.map(
      (on) => `${on.id} (${isEthernet(on) ? "Ethernet" : isBus(on) ? "PROFIBUS" : `link type ${on.linkType}`})`,
    );
    const which = kinds.length > 0 ? `: ${listed(kinds)}` : "";
    const wayOut = interfaces.some((on) => isEthernet(on) || isBus(on)) ? "; --channel chooses an interface" : "";
    return [`left out ${counted(count, "packet")} from other interfaces${which}${wayOut}`, ...this.leftOut.notes()];
  }

  async close(): Promise<void> {
    await Promise.all([this.ethernet.order.close(), this.bus.order.close()]);
  }

  private routeOf(on: Interface): Route {
    const known = this.routes.get(on);
    if (known !== undefined) return known;
    const isWanted = this.channel === undefined || this.container.interfaces.length < 2 || this.channel === `${on.id}`;
    const collector = isEthernet(on) ? this.ethernet : isBus(on) ? this.bus : null;
    const route = {
      on,
      wrapping: wrappingOf(on, this.leftOut),
      target: isWanted && collector !== null ? { collector, builder: collector.builderFor(on) } : null,
    };
    this.wrappings.get(on.id)?.end?.();
    this.wrappings.set(on.id, route.wrapping);
    this.routes.set(on, route);
    return route;
  }

  /** Link type 147 is free for any use, and any office network may carry a few PROFINET broadcasts. */
  private look(collector: Collector, bytes: Uint8Array): void {
    if (!collector.isEthernet) {
      if (looksLikeTelegram(bytes)) this.chosen = collector;
      return;
    }
    const kind = frameKind(bytes, 0, bytes.length);
    if (kind === null || kind === "rest") return;
    this.sawProfinet = true;
    if (kind === "rpc" || cyclicFrameId(bytes) >= 0 || !this.container.interfaces.some(isBus)) this.chosen = collector;
  }

  private async dropEthernetSoFar(): Promise<void> {
    this.leftOut.add("of other Ethernet traffic at the start", this.ethernet.packets);
    await this.ethernet.restart();
  }

  private whyUnusable(): string {
    const { interfaces } = this.container;
    if (this.channel !== undefined && interfaces.length > 1 && !interfaces.some(({ id }) => this.channel === `${id}`))
      return `has no interface "${this.channel}"; --channel can be 0 to ${interfaces.length - 1}`;
    const leftOut = this.leftOut.notes();
    if (this.ethernet.packets > 0 || leftOut.length > 0) {
      const why = leftOut.length > 0 ? ` (${leftOut.join("; ")})` : "";
      return `is an Ethernet capture without PROFINET in its ${counted(this.packets, "packet")}${why}; capture on a mirror port or tap between controller and device`;
    }
    if (this.sawEmptyPacket) return "is a packet capture that holds only empty packets";
    const other = interfaces.find((on) => !isEthernet(on) && !isBus(on));
    if (other !== undefined) return `is a packet capture of ${otherTraffic(other)}; dptap reads ${READABLE_LINKS}`;
    if (this.skipped.size > 0) return `has no packet on interface ${this.channel}; choose another with --channel`;
    return "is a packet capture that holds no whole packet";
  }
}
