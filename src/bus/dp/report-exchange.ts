// Tells the rules what is unusual about a request or a reply. An ordinary cycle gives no event but `request`.
import { minSpanNs } from "../../base/moment.js";
import { isRefusal } from "../../fdl/function-code.js";
import { FC_FCB, FC_FCV } from "../../fdl/item.js";
import type { DpEvents } from "./events.js";
import type { DpRecord } from "./record.js";
import type { DpStation, Link } from "./station.js";

/** A poll is late after this share of the watchdog time. */
const LATE_SHARE = 0.5;

export function reportRequest(events: DpEvents, record: DpRecord, station: DpStation, link: Link): void {
  const { item, service } = record;
  events.request.emit(record);
  const previous = link.request;
  if (previous !== null && (item.fc & FC_FCV) !== 0 && ((item.fc ^ previous.fc) & FC_FCB) === 0)
    events.sameFcb.emit(record, station, link, previous);
  if (service !== "Data_Exchange") events.serviceRequest.emit(record, station);
  if (item.src !== station.master || service === "FDL_Status") return;
  const { lastPoll, runningWatchdogNs } = station;
  if (runningWatchdogNs > 0 && lastPoll !== null && minSpanNs(lastPoll, item) > LATE_SHARE * runningWatchdogNs) {
    station.wasPolledLate = true;
    events.latePoll.emit(record, station, lastPoll);
  }
  const { configuration } = station.setup;
  if (configuration !== null && item.dataLength !== configuration.outputBytes && service === "Data_Exchange")
    events.otherLength.emit(record, station, configuration.outputBytes);
}

export function reportReply(events: DpEvents, record: DpRecord, station: DpStation): void {
  const { item } = record;
  const refuses = isRefusal(item);
  if (refuses) events.refusal.emit(record, station);
  if (record.service !== "Data_Exchange") return;
  if (station.wasPolledLate) {
    station.wasPolledLate = false;
    events.replyAfterLatePoll.emit(record, station);
  }
  const { configuration } = station.setup;
  if (
    configuration !== null &&
    item.dataLength !== configuration.inputBytes &&
    record.dst === station.master &&
    !refuses
  )
    events.otherLength.emit(record, station, configuration.inputBytes);
}
