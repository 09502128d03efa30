import { expect, test } from "vitest";
import { exactCriticalValue, monitorThresholds } from "../../src/index.ts";
import { nodePlatform } from "../../src/node/platform.ts";
import { studyRun } from "../../src/study/request.ts";
import { studyResult } from "../../src/study/results.ts";
import { cellOf } from "../support/agreement.ts";
import { readReference } from "../support/needs.ts";

/** Fremdt's Theorems 1, 2 and 4, and Gösmann, Kley and Dette's limit. */
const LIMITS = {
  page: "page",
  "page-up": "page-one-sided",
  "page-down": "page-one-sided",
  cusum: "cusum",
  "cusum-up": "cusum-one-sided",
  "cusum-down": "cusum-one-sided",
  range: "range",
};

/** Four standard errors of a threshold from a million paths. The closest two limits are 0.02 apart. */
const TOLERANCE = 0.008;

test("each cell of a study gets the open-ended threshold of its own detector, γ and α", async () => {
  const design = {
    train: 50,
    horizon: 25,
    detector: Object.keys(LIMITS),
    gamma: [0.25, 0],
    alpha: [0.1, 0.05],
  };
  const { cells } = studyResult(await studyRun(nodePlatform, design));
  const reference = readReference("critical-values.csv");
  expect(cells).toHaveLength(7 * 2 * 2 * 2);
  for (const { detector, gamma, alpha, critical } of cells) {
    const wanted = { setting: "grid", functional: LIMITS[detector], gamma, alpha };
    const { value } = cellOf(reference, wanted, Object.keys(wanted));
    expect(Math.abs(critical - value), JSON.stringify(wanted)).toBeLessThan(TOLERANCE);
  }
});

test.each([0.25, 4])("a horizon of %d training lengths ends at t = T/(1 + T)", async (ratio) => {
  const request = { detector: "cusum", gamma: 0, horizon: 100 * ratio } as const;
  const { critical } = await monitorThresholds({ y: new Float64Array(100) }, request);
  const exact = exactCriticalValue("cusum", 0.05) * Math.sqrt(ratio / (1 + ratio));
  expect(Math.abs(critical("cusum", "plain") - exact)).toBeLessThan(TOLERANCE);
});
