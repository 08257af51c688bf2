import { test } from "vitest";
import { expectedRows, expectRow } from "../support/expected.js";

/**
 * The corpus counts only the 3,994 real-time frames of this file. tshark shows 26 packets of PROFINET's DCE/RPC beside
 * them, such as the Connect, and dptap counts those too, as it does on plain Ethernet.
 */
const CORRECTED = { "files/netana.pcapng.gz": { telegrams: 3994 + 26 } };

test.each(expectedRows("faults").filter(([name]) => name.startsWith("files/")))("faults/%s", (name, row) =>
  expectRow("faults", name, { ...row, ...CORRECTED[name] }),
);
