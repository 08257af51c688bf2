// `npm run bench` runs every part; `npm run bench -- screen` runs one.
import { benchHard, benchProfinet } from "./check.js";
import { benchCheck, benchLong, benchScreenFilter } from "./files.js";
import { benchDay, benchLive } from "./live.js";
import { benchLogic, benchSamples } from "./logic.js";
import { benchScreen } from "./screen.js";

const PARTS: Record<string, () => void | Promise<void>> = {
  check: benchCheck,
  filter: benchScreenFilter,
  long: benchLong,
  hard: benchHard,
  screen: benchScreen,
  live: benchLive,
  day: benchDay,
  logic: benchLogic,
  samples: benchSamples,
  profinet: benchProfinet,
};

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !Object.hasOwn(PARTS, name));
if (unknown !== undefined)
  throw new Error(`there is no part "${unknown}"; the parts are ${Object.keys(PARTS).join(", ")}`);
for (const name of wanted.length > 0 ? wanted : Object.keys(PARTS)) await PARTS[name]();
