import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { capturePath, checked, decoded } from "../support/cli.js";
import { corpusPath } from "../support/corpus.js";

/** By packet number, the values of these fields. */
function tshark(file, filter, ...fields) {
  const args = [
    "-r",
    file,
    "-Y",
    filter,
    "-T",
    "fields",
    ...["frame.number", ...fields].flatMap((field) => ["-e", field]),
  ];
  const rows = execFileSync("tshark", args, { encoding: "utf8", stdio: "pipe" }).split("\n").filter(Boolean);
  return rows.map((row) =>
    row
      .split("\t")
      .map((cell) => cell.split(",").map((value) => (Number.isNaN(Number(value)) ? value : Number(value)))),
  );
}

const all = (fields, key) =>
  Object.entries(fields).flatMap(([each, value]) =>
    each === key || new RegExp(`^${key}\\.\\d+$`).test(each) ? [value] : [],
  );
const SIMULATED = capturePath("vg1-toggle-fault.pcapng");
const FILES = [
  ...["connect-and-cyclic.pcap", "many-connects.pcap", "device-only.pcapng", "alarms.pcap"].map((name) =>
    corpusPath("profinet", name),
  ),
  SIMULATED,
];

describe.each(FILES.map((file) => [file.split(/[\\/]/).at(-1), file]))("%s agrees with tshark", (_, file) => {
  // dptap gives the packets in time order, and tshark in the file's order.
  const items = decoded(file).sort((a, b) => a.fields["pn.packet"] - b.fields["pn.packet"]);
  const ours = (wanted, ...keys) =>
    items.filter(wanted).map(({ fields }) => ["pn.packet", ...keys].map((key) => all(fields, key)));

  test("on frame ids, cycle counters and data status", () => {
    const theirs = tshark(file, "pn_rt.ds", "pn_rt.frame_id", "pn_rt.cycle_counter", "pn_rt.ds");
    expect(ours(({ service }) => service === "Cyclic", "pn.frame_id", "pn.cycle_counter", "pn.data_status")).toEqual(
      theirs,
    );
    expect(items.filter(({ kind }) => kind !== "PN")).toEqual([]);
  });

  test("on connections", () => {
    const fields = [
      "pn_io.ar_uuid",
      "pn_io.cminitiator_station_name",
      "pn_io.watchdog_factor",
      "pn_io.submodule_ident_number",
    ];
    const theirs = tshark(file, "pn_io.block_type == 0x0101", ...fields).map(([packet, [uuid], ...rest]) => [
      packet,
      [uuid],
      ...rest,
    ]);
    expect(
      ours(
        (item) => "pn.controller" in item.fields,
        "pn.ar_uuid",
        "pn.controller",
        "pn.watchdog_factor",
        "pn.submodule_ident",
      ),
    ).toEqual(theirs);
    const accepted = ours(({ summary }) => summary.startsWith("accepted"), "pn.cr_frame_id");
    expect(accepted).toEqual(
      tshark(file, "pn_io.block_type == 0x8101", "pn_io.frame_id").map(([packet, ids]) => [packet, ids.slice(0, 2)]),
    );
  });

  test("on record indexes", () => {
    expect(ours(({ fields }) => "pn.index" in fields, "pn.index")).toEqual(
      // tshark also lists the indexes inside the data of a combined record (80B0h), which dptap shows raw.
      tshark(file, "pn_io.index && dcerpc", "pn_io.index").map(([packet, indexes]) => [
        packet,
        indexes.slice(0, indexes.indexOf(0x80b0) + 1 || undefined),
      ]),
    );
  });

  test("on alarm types and slots", () => {
    const theirs = tshark(file, "pn_io.alarm_type", "pn_io.alarm_type", "pn_io.slot_nr").map((row) =>
      row.map(([first]) => [first]),
    );
    expect(ours(({ fields }) => "pn.alarm_type" in fields, "pn.alarm_type", "pn.slot")).toEqual(theirs);
  });
});

test("a response that a real capture holds before its request is put after it", () => {
  // By tshark's times: 93 asks at .180 s, 91 answers at .199 s, 94 asks at .200 s, and 92 answers at .205 s.
  const packets = decoded(corpusPath("profinet", "many-connects.pcap")).map(({ fields }) => fields["pn.packet"]);
  expect(packets.filter((packet) => packet >= 91 && packet <= 94)).toEqual([93, 91, 94, 92]);
});

test("the Danfoss drive is known by its PROFIdrive submodule", () => {
  const { stations } = checked(corpusPath("profinet", "many-connects.pcap"));
  expect(stations).toContainEqual(
    expect.objectContaining({ address: "00:1b:08:04:72:e8", profile: "profidrive", output_len: 12, input_len: 12 }),
  );
});

test("tshark finds nothing malformed in the simulated capture", () => {
  expect(tshark(SIMULATED, "_ws.malformed || _ws.expert.severity >= warning")).toEqual([]);
});
