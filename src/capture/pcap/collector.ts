import { NS_PER_MS, NS_PER_S } from "../../base/wording.js";
import { type CaptureEvent, TRUNCATED } from "../capture.js";
import { BatchBuilder } from "./batch.js";
import { BatchEvents } from "./batch-events.js";
import { PROFIBUS_CONVERSATION, PROFINET_CONVERSATION } from "./conversation.js";
import type { Interface, Packet } from "./packets.js";
import { type OrderLimits, TimeOrder } from "./time-order.js";

/** Collects the packets of one carrier from all its interfaces, and gives them in time order. */
export class Collector {
  /** The interface and the time of the first packet. That time is stamp 0. */
  first: { readonly on: Interface; readonly seconds: number; readonly ns: number } | null = null;
  packets = 0;
  /** The stamp of the packet that was added last. */
  latestNs = 0;
  order: TimeOrder;
  private readonly output: BatchEvents;
  /** By interface. */
  private readonly builders = new Map<number, BatchBuilder>();

  constructor(
    readonly isEthernet: boolean,
    private readonly limits?: OrderLimits,
  ) {
    this.order = this.newOrder();
    this.output = new BatchEvents(isEthernet);
  }

  get startUnixMs(): number | null {
    const { first } = this;
    return first === null || first.seconds === 0 ? null : first.seconds * 1000 + first.ns / NS_PER_MS;
  }

  get hasFullBatch(): boolean {
    return [...this.builders.values()].some(({ full }) => full);
  }

  builderFor({ id }: Interface): BatchBuilder {
    const builder = this.builders.get(id) ?? new BatchBuilder();
    this.builders.set(id, builder);
    this.order.expect(id);
    return builder;
  }

  add(builder: BatchBuilder, packet: Packet, number: number): void {
    const { seconds, ns, length } = packet;
    this.first ??= { on: packet.on, seconds, ns };
    this.packets++;
    const stampNs = (seconds - this.first.seconds) * NS_PER_S + ns - this.first.ns;
    this.latestNs = stampNs;
    const flags = packet.flags === 0 && packet.missing > 0 ? TRUNCATED : packet.flags;
    builder.add(packet.view, packet.at, length, stampNs, number, flags);
  }

  /** Hands the packets so far to the sorting. */
  async flush(): Promise<void> {
    for (const [id, builder] of this.builders) if (builder.count > 0) await this.order.add(id, builder.take());
  }

  /** `due` is the number of the last packet that must not be held back. */
  async *events(due: number): AsyncGenerator<CaptureEvent> {
    this.output.startUnixMs = this.startUnixMs;
    for await (const [period, batch] of this.order.release(due)) yield* this.output.of(period, batch);
  }

  notes(): string[] {
    return this.output.notes(this.order.restamped);
  }

  /** Forgets the packets so far. */
  async restart(): Promise<void> {
    await this.order.close();
    this.order = this.newOrder();
    this.packets = 0;
  }

  private newOrder(): TimeOrder {
    const order = new TimeOrder(this.isEthernet ? PROFINET_CONVERSATION : PROFIBUS_CONVERSATION, this.limits);
    for (const id of this.builders.keys()) order.expect(id);
    return order;
  }
}
