import { expect, test } from "vitest";
import { withFlags } from "../../src/report/flags.ts";

test.each([
  ["'horizonRatio' needs 'limit'", "--horizon-ratio needs --limit"],
  ["x; 'missing: drop' leaves it out. See 'index'.", "x; --missing drop leaves it out. See --index."],
  ["add 'na: -99'", "add --na=-99"],
  ["the kernels' rounding, Bartlett's 'lags'", "the kernels' rounding, Bartlett's --lags"],
  [`'y' "the 'best' one" is no column`, `--y "the 'best' one" is no column`],
  ["cannot read data/'old'.csv or 'new'.csv", "cannot read data/'old'.csv or 'new'.csv"],
])("%s", (message, shown) => expect(withFlags(message)).toBe(shown));
