import { expect, test } from "vitest";
import { endTogether } from "../../src/data/index.ts";

test.each([
  ["2020-02", "2020-02-29", "day", true],
  ["2020-Q1", "2020-03-31T23:59:59.999", "day", true],
  ["2021-10-17T14:00:00.000000", "2021-10-17T16:00:00+02:00", "day", true],
  ["1895", "1895-12", "year", true],
  ["1895", "1895-12", "day", false],
  ["2020-02", "2020-02-28", "day", false],
  ["2020-02-03", "2020-02-03 00:00", "day", false],
] as const)(
  "for a saved training period, %s and %s on rows by the %s are one: %s",
  (one, other, kind, same) => {
    expect(endTogether(one, other, kind)).toBe(same);
  },
);
