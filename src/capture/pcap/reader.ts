import { DptapError } from "../../base/errors.js";
import { counted, NS_PER_MS } from "../../base/wording.js";
import { type Capture, type CaptureEvent, captureInfo } from "../capture.js";
import { CHUNK_BYTES, unstampedChunk } from "../chunk-builder.js";
import type { Input } from "../input.js";
import type { ReadOptions } from "../readers/format.js";
import { ClassicPcap } from "./classic.js";
import { type ByteSource, FileWindow } from "./file-window.js";
import { Intake } from "./intake.js";
import { Pace } from "./pace.js";
import { type Container, Packet } from "./packets.js";
import { Pcapng } from "./pcapng.js";
import type { OrderLimits } from "./time-order.js";

/** A pcap file does not say how accurate its stamps are. Most come from the capturing computer's clock. */
const USUAL_LATENCY_NS = NS_PER_MS;
/** A PROFIBUS file that begins with this many packets at time 0 has no times. */
const PACKETS_AT_ZERO = 2;

/** Goes through the blocks of a file. */
class PacketReader {
  readonly notes: string[] = [];
  private readonly packet = new Packet();

  /** `pace` is null for a file, which never has to be waited for. */
  constructor(
    private readonly input: ByteSource,
    private readonly container: Container,
    private readonly intake: Intake,
    private readonly pace: Pace | null,
  ) {}

  async *events(): AsyncGenerator<CaptureEvent> {
    const { input, intake, pace } = this;
    let isWaiting = false;
    try {
      for (let needed = this.container.headBytes; needed > 0; ) {
        const reading = input.peek(needed);
        for (isWaiting = true; pace !== null && !(await pace.arrives(reading)); ) yield* this.pass();
        const bytes = await reading;
        isWaiting = false;
        if (bytes.length < needed) {
          if (bytes.length > 0)
            this.notes.push(`the file is cut short; its last ${counted(bytes.length, "byte")} hold no whole packet`);
          break;
        }
        needed = this.take(bytes);
        if (intake.hasFullBatch || this.duePacket() > 0) yield* this.pass();
      }
      await intake.flush(false);
      yield* intake.chooseAtEnd().events(Number.POSITIVE_INFINITY);
    } finally {
      // A pipe cannot be closed until its pending read is over.
      if (isWaiting) input.close().catch(() => {});
      else await input.close();
      await intake.close();
      if (intake.chosen !== null) this.notes.push(...intake.chosen.notes(), ...intake.notes());
    }
  }

  private duePacket(): number {
    const { chosen, packets } = this.intake;
    return this.pace?.duePacket(packets, Math.abs(chosen?.latestNs ?? 0), chosen?.order.expectsDisorder ?? false) ?? 0;
  }

  private async *pass(): AsyncGenerator<CaptureEvent> {
    const { intake } = this;
    await intake.flush(this.pace?.isLive ?? false);
    const due = this.duePacket();
    if (intake.chosen !== null) yield* intake.chosen.events(due);
  }

  /** Returns the minimum number of bytes needed for the next block, or 0 if the rest of the file cannot be read. */
  private take(bytes: Uint8Array): number {
    const { container, packet, intake } = this;
    const { headBytes } = container;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const lastStart = Math.min(bytes.length - headBytes, CHUNK_BYTES);
    let at = 0;
    let length: number | null = headBytes;
    while (at <= lastStart) {
      length = container.blockLength(view, at);
      if (length === null || at + length > bytes.length) break;
      if (container.read(view, at, length, packet)) {
        packet.view = view;
        intake.add(packet);
      }
      at += length;
      length = headBytes;
    }
    this.input.skip(at);
    if (length === null)
      this.notes.push(`the file is damaged after ${counted(intake.packets, "packet")}, and cannot be read beyond that`);
    return length ?? 0;
  }
}

async function* withFirst(
  first: CaptureEvent,
  rest: AsyncGenerator<CaptureEvent>,
  untimed: boolean,
): AsyncGenerator<CaptureEvent> {
  try {
    for (let event: CaptureEvent | undefined = first; event !== undefined; event = (await rest.next()).value) {
      if (!untimed) yield event;
      else if (event.type === "chunk") yield unstampedChunk(event.bytes);
    }
  } finally {
    await rest.return(undefined);
  }
}

export async function readPcap(
  input: Input,
  isNg: boolean,
  { channel, live = false }: ReadOptions,
  limits?: OrderLimits,
): Promise<Capture> {
  const container = isNg ? new Pcapng() : new ClassicPcap();
  const intake = new Intake(input.name, container, channel, limits);
  const source = await FileWindow.over(input);
  const reader = new PacketReader(source, container, intake, input.size === null ? new Pace(live) : null);
  const events = reader.events();
  const first: CaptureEvent | undefined = (await events.next()).value;
  const { chosen } = intake;
  if (first === undefined || !chosen?.first) throw new DptapError(`${input.name} holds no whole packet`);
  const { isEthernet, startUnixMs } = chosen;
  const { on, seconds, ns } = chosen.first;
  const stampsNs = first.type === "chunk" ? first.stampsNs : [];
  const fromZero = seconds === 0 && stampsNs.length >= PACKETS_AT_ZERO && stampsNs.every((stampNs) => stampNs === 0);
  const untimed = !isEthernet && (on.untimed || fromZero);
  const info = captureInfo(`${isNg ? "pcapng" : "pcap"} file`, {
    stamping: untimed ? "none" : "packet",
    baud: isEthernet ? null : on.baud,
    latencyNs: untimed ? 0 : (on.latencyNs ?? USUAL_LATENCY_NS),
    startUnixMs,
    ...(isEthernet ? { carrier: "ethernet" } : {}),
  });
  const startRestNs = startUnixMs === null ? 0 : ns - (startUnixMs - seconds * 1000) * NS_PER_MS;
  const { notes } = reader;
  return { info, events: withFirst(first, events, untimed), notes, progress: source.progress, startRestNs };
}
