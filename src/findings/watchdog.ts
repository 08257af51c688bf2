import type { DpBus } from "../bus/dp/model.js";
import { needsTimes, startUpNotSeen } from "./phrases.js";

export function watchdogNotChecked(context: { readonly bus: DpBus }): string | null {
  const consequence = "the watchdog time is unknown; give watchdog_ms in a bus file";
  return (
    needsTimes(context) ??
    startUpNotSeen(
      context.bus.slaves.filter(({ setup }) => setup.watchdogMs === null),
      consequence,
    )
  );
}
