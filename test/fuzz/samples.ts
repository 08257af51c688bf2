import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { captureInfo } from "../../src/capture/capture.js";
import { PcapngWriter } from "../../src/capture/pcap/writer.js";
import { VG1_SCENARIOS } from "../../src/sim/profinet/vg1.js";
import { saleaeChannelOf, saleaeExportOf, sessionOf, zipOf } from "../capture/logic-files.js";
import { capturePath } from "../support/cli.js";
import { lineLevels } from "../support/uart.js";
import { bytesOf, talk } from "../support/wire.js";

const slave = talk();
const TELEGRAMS = [
  slave.startUp({ ident: "04e5", cfg: "f1" }),
  slave.exchange("047f 2000", "0337 2000"),
  "dc0202",
].flat(2);
const BYTES = [...bytesOf(TELEGRAMS.join(""))];
const BIT_S = 1 / 19_200;
const LEVELS = lineLevels(TELEGRAMS);
const EDGES = LEVELS.flatMap((level, bit) => (level === LEVELS[bit - 1] ? [] : [[bit * BIT_S, level]]));
const SAMPLES = Uint8Array.from(LEVELS.flatMap((level) => [level, level, level, level, level]));

const pair = (byte) => byte.toString(16).padStart(2, "0");
const spaced = (hex) => hex.replace(/..(?!$)/g, "$& ");
const lines = (...rows) => Buffer.from(`${rows.flat().join("\n")}\n`);
const rowsOf = (size) =>
  Array.from({ length: Math.ceil(BYTES.length / size) }, (_, row) => BYTES.slice(size * row, size * row + size));

function pcapng() {
  const parts = [];
  const writer = new PcapngWriter({ write: (bytes) => parts.push(bytes) }, captureInfo("fuzz", { stamping: "packet" }));
  for (const [index, hex] of TELEGRAMS.entries()) writer.packet(bytesOf(hex), index * 1e7, ["comment"]);
  writer.flush();
  return Buffer.concat(parts);
}

const pcapRecord = (hex, index) =>
  `00000001 ${index.toString(16).padStart(8, "0")} ${(hex.length / 2).toString(16).padStart(8, "0").repeat(2)} ${hex}`;

/** One small file of each kind that dptap reads. */
export const FILES = {
  raw: Uint8Array.from(BYTES),
  hex: lines(TELEGRAMS.map((hex, index) => `[09:59:${50 + index - Math.floor(index / 10)}.016] RX ${spaced(hex)}`)),
  table: lines(
    "No;Time (ms);Data",
    TELEGRAMS.map((hex, index) => `${index};${16 * index},5;"${spaced(hex)}"`),
  ),
  "C array": lines(
    "const uint8_t bus[] = {",
    rowsOf(12).map((row) => row.map((byte) => `0x${pair(byte)},`).join(" ")),
    "};",
  ),
  "log with a text column": lines(
    rowsOf(16).flatMap((row, index) => [
      `> 2024/05/01 10:00:0${index % 10}.000123  length=${row.length}`,
      ` ${row.map(pair).join(" ").padEnd(48)}  ${row.map((byte) => (byte > 32 && byte < 127 ? String.fromCharCode(byte) : ".")).join("")}`,
    ]),
  ),
  "byte strings": lines(TELEGRAMS.map((hex, index) => `\x1b[0;32mI (${100 + index}) rx: b'${hex}'\x1b[0m`)),
  "source comments": lines(
    "int main(void) {",
    TELEGRAMS.map((hex) => `  send(0x10); // ${spaced(hex)}`),
    "}",
  ),
  decimal: lines(TELEGRAMS.map((hex) => bytesOf(hex).join(" "))),
  hexdump: lines(
    rowsOf(16).map(
      (row, index) =>
        `${(16 * index).toString(16).padStart(8, "0")}  ${row.map(pair).join(" ").padEnd(48)} |................|`,
    ),
    "*",
    "00000200",
  ),
  "byte CSV": lines(
    "Time [s],Value,Parity Error,Framing Error",
    BYTES.map((byte, index) => `${(11 * index * BIT_S).toFixed(7)},0x${pair(byte)},,`),
  ),
  "sigrok-cli": lines(
    BYTES.map((byte, index) => `${110 * index}-${110 * index + 80} uart-1: ${pair(byte).toUpperCase()}`),
  ),
  "level CSV": lines(
    "Time [s],Channel 0,Channel 1",
    EDGES.map(([t, level]) => `${t.toFixed(9)},0,${level}`),
  ),
  VCD: lines(
    "$timescale 1 ns $end",
    "$var wire 1 ! rx $end",
    "$enddefinitions $end",
    EDGES.map(([t, level]) => `#${Math.round(t * 1e9)} ${level}!`),
  ),
  sr: sessionOf(SAMPLES, 96_000, { zip: { stored: true } }),
  "Saleae export": saleaeExportOf([EDGES, EDGES.map(([t, level]) => [t + 1, level])], { version: 1 }),
  pcap: bytesOf(`a1b2c3d4 0002 0004 00000000 00000000 0000ffff 00000101 ${TELEGRAMS.map(pcapRecord).join("")}`),
  pcapng: pcapng(),
  gzip: gzipSync(pcapng()),
  dptap: readFileSync(capturePath("wrong-ppo.dptap")),
};

/** Archives whose parts are damaged before they are packed, so that their checksums are right. */
export const ARCHIVES = {
  "sr metadata": (mutated) =>
    zipOf({
      version: "2",
      metadata: Buffer.from(
        mutated(
          lines(
            "[device 1]",
            "capturefile=logic-1",
            "total probes=2",
            "samplerate=96 kHz",
            "probe1=D0",
            "probe2=D1",
            "unitsize=1",
          ),
        ),
      ),
      "logic-1-1": SAMPLES,
    }),
  sal: (mutated) =>
    zipOf({ "digital-0.bin": Buffer.from(mutated(saleaeChannelOf(SAMPLES, 96_000))), "meta.json": "{}" }),
};

export const GSD = lines(
  "#Profibus_DP",
  'GSD_Revision=5\nVendor_Name="Vendor"\nModel_Name="Model \\\nname"\nIdent_Number=0x1234\nSlave_Family=3@TdF\nDPV1_Slave=1\n1.5M_supp=1\nMaxTsdr_1.5M=150',
  'PrmText=1\nText(2)="slow"\nEndPrmText',
  'ExtUserPrmData=1 "Filter"\nBitArea(4-5) 0 0-3\nPrm_Text_Ref=1\nEndExtUserPrmData\nExtUserPrmData=2 "Offset"\nSigned16 -5 -100-100\nEndExtUserPrmData',
  "Max_User_Prm_Data_Len=40\nExt_User_Prm_Data_Const(0)=0x80,0x00,0x00\nExt_User_Prm_Data_Ref(3)=2\nMax_Module=8",
  'Module="DI" 0x11\nExt_Module_Prm_Data_Len=1\nExt_User_Prm_Data_Ref(0)=1\nEndModule\nModule="DO" 0x21 ; outputs\nEndModule',
  'Unit_Diag_Bit(3)="Hot"\nUnit_Diag_Area=8-11\nValue(2)="Low"\nUnit_Diag_Area_End\nChannel_Diag(17)="Own"\nUnitDiagType=129\nX_Unit_Diag_Bit(24)="Status"\nEndUnitDiagType',
);

export const BUS_FILE = lines(
  "baud: 1.5M\nstations:\n  5:\n    name: Conveyor 1\n    profile: fuji-opc-pdp2\n    layout: ppo2\n    watchdog_ms: 300\n    max_frequency_hz: 60",
  "    outputs: [S08]\n    inputs: [M09, null]\n    toggle: {bits: [12, 13], timeout_ms: 100}\n  winder: &a {offset: 2}\n  6: *a",
);

export const FILTERS = [
  'station == 5 && (service == "Set_Prm" || !(drive.status & 0x08))',
  'hex contains 04:7f or finding != fdl.retry and t >= 1.5 and summary contains "run"',
  "n in {1 2 5..9} && param.pnu.2 < 047Fh && drive.running == true && src == 02:00:00:00:00:01",
].map((text) => Buffer.from(text));

const [opening] = VG1_SCENARIOS["vg1-toggle-fault"].simulate({ seconds: 0.2 }).events;
const ALARM =
  "020000000001 020000000002 8892 fe01 0001 0001 11 11 ffff fffe 001a 0002 0016 0100 0003 00000000 0002 0001 00000001 00000001 0801";

export const ETHERNET_FRAMES = [
  ...[...opening.offsets].map((at, piece) => opening.bytes.subarray(at, opening.offsets[piece + 1])),
  bytesOf(ALARM),
];
