import { test } from "vitest";
import { expectedRows, expectRow } from "../support/expected.js";

test.each(expectedRows("faults").filter(([name]) => /^files\/.*\.txt$/.test(name)))("faults/%s", (name, row) =>
  expectRow("faults", name, row),
);
