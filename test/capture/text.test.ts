import { describe, expect, test } from "vitest";
import { parseRate } from "../../src/capture/rates.js";
import { read } from "../support/read.js";

const HEX = "100502495016100205000716e5";

describe("hex text", () => {
  test.each([
    ["lines", "10 05 02 49 50 16\n10 02 05 00 07 16\ne5\n"],
    ["one line", "10 05 02 49 50 16 10 02 05 00 07 16 E5"],
    ["one digit", "10 5 2 49 50 16 10 2 5 0 7 16 E5"],
    ["labels", "TX 10 05 02 49 50 16\r\nRX: 10 02 05 00 07 16\r\nRX E5\r\n"],
    ["unspaced", "100502495016\n100205000716E5"],
    [
      "C",
      "uint8_t bus[13] = {\n0x10, 0x05, 0x02, 0x49, 0x50, 0x16, // request 1\n0x10,0x02,0x05,0x00,0x07,0x16,0xE5 };\n",
    ],
    ["colons", "10:05:02:49:50:16\n10:02:05:00:07:16:e5\n"],
    ["dashes", "10-05-02-49-50-16\n10-02-05-00-07-16\nE5\n"],
    ["lengths", "RX [6] 10 05 02 49 50 16\nRX [6] 10 02 05 00 07 16\nRX [1] E5\n"],
    ["annotated", "10 05 02 49 50 16  status request\n10 02 05 00 07 16 # slave 05\nE5 acknowledged\n"],
    ["escapes", '"\\x10\\x05\\x02\\x49\\x50\\x16"\n"\\x10\\x02\\x05\\x00\\x07\\x16\\xe5"\n'],
    ["Python bytes", "b'\\x10\\x05\\x02IP\\x16'\nb'\\x10\\x02\\x05\\x00\\x07\\x16'\nb'\\xe5'\n"],
    ["suffixes", "10h 05h 02h 49h 50h 16h\n10H, 02H, 05H, 00H, 07H, 16H, 0E5H\n"],
    ["PLC", "16#10, 16#05, 16#02, 16#49, 16#50, 16#16\nB#16#10 B#16#2 B#16#5 B#16#0 B#16#7 B#16#16 B#16#E5\n"],
    ["brackets", "[10][05][02][49][50][16]\n<10><02><05><00><07><16>\n<E5>\n"],
    [
      "short C rows",
      "byte a[13] {0x10, 0x05, /* DA 05 */ 0x02,// SA\n0x49,0x50,0x16,0x10,0x02,\n0x05,0x00,0x07,0x16,0xE5};\n",
    ],
    ["colons after a label", "RX 10:05:02:49:50:16\nRX 10:02:05:00:07:16\nRX e5\n"],
    ["line numbers", "9: 10 05 02 49 50 16\n10: 10 02 05 00 07 16\n11: E5\n"],
    ["a column of numbers", "9\t10 05 02 49 50 16\n10\t10 02 05 00 07 16\n11\tE5\n"],
    ["milliseconds", "1016 10 05 02 49 50 16\n1032 10 02 05 00 07 16\n1048 E5\n"],
    ["a column of lengths", "len=6 10 05 02 49 50 16\nlen=6 10 02 05 00 07 16\nlen=1 E5\n"],
    ["lengths at the end", "10 05 02 49 50 16 [6]\n10 02 05 00 07 16 [6]\nE5 [1]\n"],
    ["fields between bars", "10 | 05 02 | 49 | 50 | 16\n10 | 02 05 | 00 | 07 | 16\nE5\n"],
    ["colours", "\x1b[32m10 05 02 49 50 16\x1b[0m\n\x1b[1;31m10 02 05 00 07 16 E5\x1b[0m\n"],
    ["a date", "01-03-26\n10 05 02 49 50 16\n10 02 05 00 07 16 E5\n"],
    ["lengths in words", "10 05 02 49 50 16 (6 bytes)\n10 02 05 00 07 16 (6 bytes)\nE5 (1 bytes)\n"],
    ["a number and a time", "9\t0.180\t10 05 02 49 50 16\n10\t0.200\t10 02 05 00 07 16\n11\t0.220\tE5\n"],
    ["a table without times", "Length,Data,Station\n6,100502495016,5\n6,100205000716,5\n1,E5,5\n"],
    ["a table with no time in its cells", "Time,Data\nn/a,10 05 02 49 50 16\n#N/A,10 02 05 00 07 16 E5\n"],
    ["lone CR", "10 05 02 49 50 16\r10 02 05 00 07 16\rE5\r"],
    ["UTF-16", Buffer.from("\ufeff10 05 02 49 50 16\r\n10 02 05 00 07 16 e5\r\n", "utf16le")],
  ])("%s", async (_, content) => {
    expect(await read(content)).toMatchObject({ hex: HEX, info: { stamping: "none" } });
  });

  test("remarks with numbers in them give no bytes, and are counted", async () => {
    const { hex, notes } = await read(
      "Hall 2\n2026\n10 05 02 49 50 16\nretries: 10\nbad cable\n10 02 05 00 07 16 e5\nstation 05 is 10 m away\n",
    );
    expect(hex).toBe(HEX);
    expect(notes).toEqual(["skipped 5 lines without bus data (lines 1, 2, 4, 5 and 7)"]);
  });

  test.each(["10 02 05 0G 07 16 10 02 05", "1O 02 05 00 07 16 E5", "10 ?? 05 00 07 16 10 02 05", "*"])(
    "a line with a slip in it is named: %s",
    async (line) => {
      expect((await read(`10 05 02 49 50 16\n${line}\n`)).notes[0]).toContain("line 2");
    },
  );

  test.each(["10 05 02 49 50 16 1", "1005024950161", "0x10,0x05,0x02,0x49,0x50,0x16,0x1", "10 05 02 49 50 16 0x"])(
    "%s is cut short",
    async (text) => {
      expect(await read(text)).toMatchObject({ hex: "100502495016", notes: [expect.stringContaining("cut short")] });
    },
  );

  test.each(["1", "[09", "[09:59"])("a last line cut after %s gives no byte", async (end) => {
    expect(await read(`[09:59:58.016] 10 05 02 49 50 16\n${end}`)).toMatchObject({
      hex: "100502495016",
      notes: [expect.stringContaining("cut short")],
    });
  });

  test("a table with telegrams in its cells is a log", async () => {
    const { hex, stampsNs } = await read("Time;Data\n0,010;10 05 02 49 50 16\n0,026;10 02 05 00 07 16 E5\n");
    expect([hex, stampsNs]).toEqual([HEX, [10e6, 26e6]]);
  });

  test.each([
    ["milliseconds", "10 ms: 10 05 02 49 50 16\n26 ms: 10 02 05 00 07 16\n1200 ms: E5\n"],
    ["parts of them", "10.0 ms 10 05 02 49 50 16\n26.0 ms 10 02 05 00 07 16\n1200.0 ms E5\n"],
    ["microseconds", "[10000us] 10 05 02 49 50 16\n[26000us] 10 02 05 00 07 16\n[1200000us] E5\n"],
    ["a table", "No,Time,Data\n9,0.010,10 05 02 49 50 16\n10,0.026,10 02 05 00 07 16\n11,1.2,E5\n"],
    [
      "quoted cells",
      '"Time (ms)";"Length";"Data"\n"10";"6";"100502495016"\n"26";"6";"100205000716"\n"1200";"1";"E5"\n',
    ],
    ["exponents", "Time,Data\n1.0E-02,10 05 02 49 50 16\n2.6E-02,10 02 05 00 07 16\n1.2E+00,E5\n"],
    ["dptap's CSV", 'n,t,summary,hex\n1,0.01,"a, 10",100502495016\n2,0.026,in 10 20,100205000716\n3,1.2,,e5\n'],
  ])("times and bytes are told apart in %s", async (_, content) => {
    expect(await read(content)).toMatchObject({ hex: HEX, stampsNs: [10e6, 26e6, 1200e6] });
  });

  test("bytes between colons are not read as a clock time", async () => {
    expect((await read("68:05:05:68:84:82:6D:3C:A8:50:16\n")).hex).toBe("6805056884826d3ca85016");
  });

  test("the numbers in heading lines are not read as bytes", async () => {
    const text = "> 2026/12/20 12:00:00.000000  length=6 from=0 to=5\n 10 05 02 49 50 16\n".repeat(8);
    expect((await read(text)).hex).toBe("100502495016".repeat(8));
  });

  test("prose is refused", async () => {
    await expect(read("Dear all,\nthe cable is bad. Add a new one.\n")).rejects.toThrow("text without hex bytes");
  });

  test("dptap's own text has one item in a line, even where the times are equal", async () => {
    const { info, events, notes } = await read(
      "# dptap hex, 1500000 bit/s, times are the start of each telegram\n0.000000 12\n0.000100500 DC 02 02\n0.000100500 E5\n",
    );
    expect([info.baud, info.stamping, notes]).toEqual([1_500_000, "packet", []]);
    expect([events[0].bytes, events[0].offsets, events[0].stampsNs].map((array) => [...array])).toEqual([
      [0x12, 0xdc, 2, 2, 0xe5],
      [0, 1, 4],
      [0, 100_500, 100_500],
    ]);
    expect(await read("# dptap hex\n12\n34 56\n")).toMatchObject({ hex: "123456", info: { stamping: "none" } });
  });

  test("a long comment gives no bytes", async () => {
    expect((await read(`10 05 02 49 50 16\n# ${"e5 ".repeat(100_000)}\n`)).hex).toBe("100502495016");
  });

  test.each([
    ["[23:59:59.990] ", "[00:00:00.006] "],
    ["2026-03-01T09:59:58.990Z ", "2026-03-01T09:59:59.006Z "],
    ["01.03.2026 09:59:58,990 RX ", "01.03.2026 09:59:59,006 RX "],
    ["12.990 ", "13.006 "],
    ["09:59:58.990 -> ", "09:59:59.006 -> "],
  ])("stamps like %s are 16 ms apart", async (first, second) => {
    const { hex, info, stampsNs } = await read(`${first}10 05 02 49 50 16 10 02\n${second}05 00 07 16 E5\n`);
    expect([hex, info.stamping, stampsNs[1] - stampsNs[0]]).toEqual([HEX, "arrival", 16e6]);
  });

  test.each([" ", "", ", 0x", "\\x", ":"])("a line of a megabyte streams (separator %j)", async (separator) => {
    const long = HEX.repeat(30_000);
    expect((await read(long.match(/../g).join(separator))).hex).toBe(long);
  });
});

describe("decimal text", () => {
  test.each([
    "16 5 2 73 80 22\n16 2 5 0 7 22\n229\n",
    "RX [16 5 2 73 80 22]\nRX [16 2 5 0 7 22]\nRX [229]\n",
    "[16, 5, 2, 73, 80, 22, 16, 2, 5, 0, 7, 22, -27]\n",
    "16\n5\n2\n73\n80\n22\n16\n2\n5\n0\n7\n22\n229\n",
  ])("is recognised by its checksums: %j", async (text) => {
    expect(await read(text)).toMatchObject({ hex: HEX, notes: [expect.stringContaining("decimal")] });
  });

  test("numbers that prove nothing need --input-format", async () => {
    const text = "11 22 33 44 55 66\n";
    await expect(read(text)).rejects.toThrow("--input-format hex or --input-format decimal");
    expect((await read(text, { format: "hex" })).hex).toBe("112233445566");
    expect((await read(text, { format: "decimal" })).hex).toBe("0b16212c3742");
  });
});

test.each(["hex", "decimal", "hexdump", "byte-csv", "sigrok-cli"])("%s refuses what does not fit", async (format) => {
  for (const content of [Buffer.from(HEX, "hex"), "some words\n"]) {
    await expect(read(content, { format })).rejects.toMatchObject({ name: "DptapError" });
  }
});

describe("dumps", () => {
  test.each([
    ["xxd", "00000000: 1005 0249 5016 1002  ...IP...\n00000008: 0500 0716 e5         .....\n"],
    ["hexdump", "0000000 0510 4902 1650 0210 0005 1607 00e5\n000000d\n"],
    ["od", "0000000 10 05 02 49 50 16 10 02\n0000010 05 00 07 16 e5\n0000015\n"],
    ["packets", "Frame 1\n0000   10 05 02 49 50 16   ...IP.\n\n0000   10 02 05 00 07 16   ......\n\n0000   e5   .\n"],
  ])("%s", async (_, text) => {
    expect((await read(text)).hex).toBe(HEX);
  });

  test("a * repeats the row up to the next offset, within a limit", async () => {
    const dump = (end) => `00000000  e5 00  |..|\n*\n${end}  dc  |.|\n`;
    expect((await read(dump("00000006"))).hex).toBe("e500e500e500dc");
    await expect(read(dump("fffffff0"))).rejects.toThrow("more than 64 MiB");
  });

  test("the end of a short row is not taken for its characters", async () => {
    expect((await read("0000000 10 05 02 00 00 00\n0000006\n")).hex).toBe("100502000000");
  });

  test("a missing row is named", async () => {
    const { notes } = await read("0000: 10 05\n0002: 02 49\n0004: 50 16\n0008: 05 00\n");
    expect(notes).toEqual([expect.stringContaining("offsets jump at 1 place, first in line 4")]);
  });
});

describe("sigrok-cli", () => {
  const listing = (rows) => `${rows.map((row) => `uart-1: ${row}`).join("\n")}\n`;

  test("errors go to the byte before them, but a false start bit goes to none", async () => {
    const rows = ["DC", "Parity error", "Stop bit", "02", "Frame error", "Stop bit", "03", "Stop bit", "Frame error"];
    expect(await read(listing(rows))).toMatchObject({ hex: "dc0203", errors: [1, 2, 0] });
  });

  test("a decimal 1 is not mistaken for one of the bits before it", async () => {
    expect((await read(listing([..."00111011", 220, ..."10000000", 1, ..."00000000", 0]))).hex).toBe("dc0100");
  });

  test("of two decoders, --channel names one", async () => {
    const text = "uart-1: DC\nuart-2: E5\n";
    await expect(read(text)).rejects.toThrow("--channel");
    expect((await read(text, { channel: "uart-2" })).hex).toBe("e5");
  });
});

describe("per-byte CSV", () => {
  const rows = (stepS, cell) =>
    [0x10, 5, 2, 0x49, 0x50, 0x16].map((byte, index) => cell((1 + index * stepS).toFixed(9), byte, index)).join("\n");
  const logic1 = (stepS) =>
    `Time [s],Value,Parity Error,Framing Error\n${rows(stepS, (t, byte, index) => `${t},0x${byte.toString(16).padStart(2, "0")},${index === 2 ? "Error" : ""},`)}`;

  test.each([9600, 45_450, 1_500_000, 12_000_000])(
    "infers %i bit/s from the spacing, and keeps parity errors",
    async (baud) => {
      expect(await read(logic1(11 / baud))).toMatchObject({
        hex: "100502495016",
        info: { baud, stamping: "start-bit" },
        errors: [0, 0, 1, 0, 0, 0],
      });
    },
  );

  test("characters with their hex may be quotation marks and commas", async () => {
    const cells = ['" (0x22)', ", (0x2C)", "COMMA (0x2C)", "'5' (0x05)", "( (0x28)", "h (0x68)"];
    const text = `Time [s],Value,Parity Error,Framing Error\n${rows(11 / 9600, (t, _, index) => `${t},${cells[index]},,`)}`;
    expect(await read(text)).toMatchObject({ hex: "222c2c052868", errors: [0, 0, 0, 0, 0, 0] });
    await expect(read(text.replace(/ \(0x..\)/g, ""))).rejects.toThrow("values in hex");
  });

  test("an analyzer's name in a legacy code page and times with their unit are read", async () => {
    const text = `name,start_time,data\n${rows(11 / 9600, (t, byte) => `Bus \x96 1,${t} s,${byte}`)}\n`;
    expect(await read(Buffer.from(text, "latin1"))).toMatchObject({ hex: "100502495016", notes: [] });
  });

  test("a value that is cut short is left out", async () => {
    expect(await read(logic1(11 / 9600).slice(0, -3))).toMatchObject({
      hex: "1005024950",
      notes: [expect.stringContaining("cut short")],
    });
  });

  test("a spacing that is no PROFIBUS rate is refused", async () => {
    await expect(read(logic1(11 / 115_200))).rejects.toThrow(/about 115,\d+ bit\/s, which is no PROFIBUS rate/);
  });

  test.each([
    ["decimal", (byte) => byte],
    ["binary", (byte) => `0b${byte.toString(2).padStart(8, "0")}`],
    [
      "binary in groups",
      (byte) =>
        `0b  ${byte
          .toString(2)
          .padStart(8, "0")
          .replace(/(....)/, "$1  ")}`,
    ],
  ])("reads %s values from Logic 2", async (_, value) => {
    const text = `name,type,start_time,duration,"data"\n${rows(11 / 19200, (t, byte) => `"Async Serial","data",${t},0.0005,${value(byte)}`)}`;
    expect((await read(text)).hex).toBe("100502495016");
  });
});

test("rates are read as people write them", () => {
  expect(["19200", "19,200", "187.5k", "1.5M", "1,5M", "12 Mbit/s", "45.45k", "auto"].map(parseRate)).toEqual([
    19200,
    19200,
    187500,
    1.5e6,
    1.5e6,
    12e6,
    45450,
    null,
  ]);
  expect(() => parseRate("115200")).toThrow("not a PROFIBUS rate");
});
