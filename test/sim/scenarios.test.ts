import { describe, expect, onTestFinished, test, vi } from "vitest";
import { PROFIBUS_RATES } from "../../src/capture/rates.js";
import { Drive } from "../../src/drives/drive.js";
import { RULES } from "../../src/findings/rules/index.js";
import { SCENARIOS } from "../../src/sim/scenarios.js";
import { analysed, deviations, LATENCIES_MS, randomSettings } from "./trial.js";

const TRIALS = 3;
const scenarios = Object.entries(SCENARIOS);

test("every PROFIBUS finding has a scenario, and the scenarios name no other", () => {
  const ids = RULES.map(({ id }) => id).filter((id) => !id.startsWith("pn."));
  const musts = scenarios.flatMap(([, { must = {} }]) => Object.keys(must));
  expect([...new Set(musts)].sort()).toEqual(ids.sort());
  expect(ids).toEqual(expect.arrayContaining(scenarios.flatMap(([, { may = [] }]) => may)));
});

describe("a scenario raises its findings and no others, at random rates, addresses and moments", () => {
  test.each(scenarios.map(([name, scenario], index) => [name, scenario, index]))("%s", (_, scenario, index) => {
    const isStress = scenario.slaveCount >= 32;
    for (let trial = 0; trial < (isStress ? 1 : TRIALS); trial++) {
      const settings = randomSettings(scenario, TRIALS * index + trial);
      for (const latencyMs of LATENCIES_MS) {
        expect(deviations(scenario, settings, latencyMs), JSON.stringify({ ...settings, latencyMs })).toEqual([]);
      }
    }
  });
});

test.each(PROFIBUS_RATES)("at %i bit/s every card runs and has its parameter tasks done", (baud) => {
  const { diagnosis, findings } = analysed(SCENARIOS["healthy-all-cards"], { baud });
  expect(findings).toEqual([]);
  expect(diagnosis.stations.slice(1).map(({ state, profile, layout }) => `${state} ${profile}:${layout}`)).toEqual([
    "exchange fuji-opc-e11s:ppo2",
    "exchange fuji-opc-pdp2:ppo1",
    "exchange sumitomo-si-p3:ppo1",
    "exchange sumitomo-si-p3:extended1",
    "exchange mitsubishi-fr-a8np:ppo2",
    "exchange profidrive:ppo1",
  ]);
  expect(diagnosis.transactions.map(({ entries }) => entries.length)).toEqual([4, 3, 2, 3, 2, 2]);
});

test("the interference is found at 100 Hz, and makes slaves drop out", () => {
  const { finding } = analysed(SCENARIOS.interference);
  expect(finding("line.periodic-damage").data.hz).toBeCloseTo(100, 0);
  expect(finding("dp.station-lost").causedBy).toBe("line.periodic-damage");
});

test("no telegram of all-damaged is intact", () => {
  const { capture } = analysed(SCENARIOS["all-damaged"], { seconds: 0.1 }).diagnosis;
  expect(capture.telegrams).toBe(0);
  expect(capture.damaged).toBeGreaterThan(4000);
});

test("interference that keeps step with one station's replies for a while is no duplicate address", () => {
  const settings = randomSettings(SCENARIOS.interference, 139);
  expect(deviations(SCENARIOS.interference, settings, 0)).toEqual([]);
});

describe("the drive rules find the same whether they are told of every cycle or only of changes", () => {
  const ofDrives = scenarios.filter(([, { must = {}, slaveCount }]) => {
    return !(slaveCount >= 32) && Object.keys(must).some((id) => /^(drive|memobus)\./.test(id));
  });

  test.each(ofDrives)("%s", (_, scenario) => {
    const { diagnosis } = analysed(scenario);
    expect(diagnosis.findings).not.toEqual([]);
    const spies = ["outputs", "inputs"].map((side) => {
      const original = Drive.prototype[side];
      return vi.spyOn(Drive.prototype, side).mockImplementation(function (...details) {
        this.watch();
        return original.apply(this, details);
      });
    });
    onTestFinished(() => {
      for (const spy of spies) spy.mockRestore();
    });
    expect(analysed(scenario).diagnosis).toEqual(diagnosis);
  });
});
