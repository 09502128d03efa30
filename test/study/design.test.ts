import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, study } from "../../src/index.ts";
import { replicator } from "../../src/model/replication.ts";
import { withFlags } from "../../src/report/flags.ts";
import { render } from "../../src/report/report.ts";
import { studyReport } from "../../src/report/study.ts";
import { summariseDelays } from "../../src/study/delays.ts";
import type { DesignOptions, StudyOptions } from "../../src/study/options.ts";
import { planStudy } from "../../src/study/plan.ts";
import { cliJson, expectRefusal } from "../support/cli.ts";

const mean = (values: number[]) => values.reduce((a, b) => a + b) / values.length;

test.each<[DesignOptions, number]>([
  [{}, 0],
  [{ errors: "t", df: 9 }, 0],
  [{ errors: "ar1", phi: -0.6 }, -0.6],
])("the data have the design's moments: %j", (errors, correlation) => {
  const {
    experiments: [design],
  } = planStudy({
    train: 10,
    horizon: 50_000,
    garch: [1, 0.5, 0.25],
    errorVariance: 3,
    ...errors,
  });
  const { y, x } = replicator(design, 1)(0);
  const e = y.map((value, row) => value - 1 - x[row][0]);
  expect(mean(x.map(([value]) => value))).toBeCloseTo(1, 1);
  expect(mean(x.map(([value]) => (value - 1) ** 2)) / ((1 + 0.5) / (1 - 0.25))).toBeCloseTo(1, 1);
  expect(mean(e.map((value) => value ** 2)) / 3).toBeCloseTo(1, 1);
  expect(mean(e.slice(1).map((value, row) => value * e[row])) / 3).toBeCloseTo(correlation, 1);
});

test("delay summaries are order statistics, with censored runs last", () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 30 })), fc.nat(20), (detected, censored) => {
      const counts = new Float64Array(30);
      for (const delay of detected) counts[delay - 1]++;
      const sorted = detected.toSorted((a, b) => a - b);
      const at = (share: number) => sorted[Math.ceil(share * (sorted.length + censored)) - 1] ?? null;
      const expected = {
        min: sorted[0] ?? null,
        q1: at(0.25),
        median: at(0.5),
        q3: at(0.75),
        max: sorted.at(-1) ?? null,
      };
      expect(summariseDelays(counts, censored)).toMatchObject(expected);
    }),
    { seed: 1 },
  );
});

const OWN = { train: 100, changeAt: 50, horizon: 120, detector: "page", residuals: "plain" } as const;

test("a huge change is detected at once, with delay 1", async () => {
  const [cell] = (await study({ ...OWN, change: [1000, 0], paths: 2000, backend: "cpu" })).cells;
  expect(cell).toMatchObject({
    rejectionRate: 1,
    power: 1,
    censored: 0,
    alternative: null,
    delay: { min: 1, max: 1 },
  });
  expect(cell.falseAlarmRate).toBeGreaterThan(0);
});

test("runs that never detect a change are censored, not given the horizon as their delay", async () => {
  const result = await cliJson(
    "study --train 100 --change-at 50 --horizon 120 --detector page --residuals plain --change -0.8,0.8 --paths 2000 --backend cpu",
  );
  const [cell] = result.cells;
  expect(cell).toMatchObject({ alternative: "H2", delay: { median: null } });
  expect(cell.censored).toBe(Math.round(2000 * (1 - cell.rejectionRate)));
  expect(render(studyReport(result), "text")).toContain("> 71");
});

test.each<[StudyOptions, RegExp]>([
  [{ train: undefined }, /needs --train, or --paper/],
  [{ paper: true }, /--paper fixes the design, so it contradicts --train/],
  [{ train: 3 }, /--train must be at least 5/],
  [{ garch: [0.5, 0.2, 1] }, /not stationary/],
  [{ garch: [0, 0.2, 0.3] }, /--garch needs ω > 0/],
  [{ garch: [0.5, 0.2] }, /--garch takes three numbers/],
  [{ errors: "ar1", phi: 1 }, /--phi 1 is not stationary/],
  [{ errors: "ar1", phi: 0.99999 }, /--phi must lie within/],
  [{ train: [1e5, 2e5], horizon: 9, critical: "calibrated" }, /at most 100000 training rows/],
  [{ errors: "t", df: 2 }, /--df must exceed 2/],
  [{ df: 5 }, /--errors t and --df need each other/],
  [{ errorVariance: 0 }, /--error-variance must be positive/],
  [{ change: [0, 1] }, /--change-at and --change need each other/],
  [{ changeAt: 9, change: [1] }, /--change takes two numbers/],
  [{ changeAt: 90, change: [0, 1], horizon: 80 }, /--change-at 90 lies beyond --horizon 80/],
  [{ lags: 50 }, /--lags must be below/],
  [{ horizon: 5e6 }, /possible stopping times/],
])("refuses %j", async (options, cause) => {
  const error = await study({ train: 50, ...options }).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(withFlags(error.message)).toMatch(cause);
});

test.concurrent.each([
  ["--train 50 --garch 0,0.2,0.3", /--garch needs ω > 0/],
  ["--train 1e5 --critical calibrated --checkpoint no/such.json", /--checkpoint: cannot write/],
  ["--train 50 --plot d.svg", /--plot draws detection delays/],
])("the command refuses study %s", (flags, cause) => expectRefusal(`study ${flags}`, cause));
