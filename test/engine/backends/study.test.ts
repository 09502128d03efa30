import { expect, test } from "vitest";
import { studyBinner } from "../../../src/engine/backends/reference/study.ts";
import type { StudyJob } from "../../../src/engine/jobs/job.ts";
import { cellsOf } from "../../../src/model/design.ts";
import { CUSUM_DETECTORS } from "../../../src/model/detectors.ts";
import type { DesignOptions } from "../../../src/study/options.ts";
import { planStudy } from "../../../src/study/plan.ts";
import { binsOf, casesFor, onEachBackend, share, singly, upTo } from "../../support/backends.ts";

/** Any thresholds will do, as long as no two cells share one. */
function jobOf(design: DesignOptions): StudyJob {
  const experiments = planStudy(design).experiments.map((plan) => ({
    ...plan,
    thresholds: cellsOf(plan).map(({ gamma, alpha }, cell) => 2.4 + gamma - 4 * alpha + cell / 1000),
  }));
  return { kind: "study", seed: 5, experiments };
}

// `npm run test:long` raises this.
const REPLICATIONS = Number(process.env.STUDY_REPLICATIONS ?? 150) * Math.max(share, 0.3);

const DESIGNS: [string, DesignOptions][] = [
  [
    "the paper's H1",
    { train: 200, changeAt: 200, change: [0, 0.5], gamma: [0, 0.25, 0.49], alpha: [0.05, 0.1] },
  ],
  ["no change, two lengths", { train: [5, 101], gamma: 0.49, alpha: 0.2 }],
  [
    "every detector",
    { train: 51, changeAt: 30, change: [-0.4, 0.1], horizon: 603, detector: CUSUM_DETECTORS },
  ],
  ["Student errors", { train: 40, errors: "t", df: 3.5, garch: [0.1, 1, 0.9], errorVariance: 4, alpha: 0.2 }],
  [
    "AR(1) errors, Bartlett",
    { train: 503, horizon: 700, errors: "ar1", phi: 0.6, variance: "bartlett", alpha: 0.2 },
  ],
  [
    "two passes of γ",
    { train: 30, detector: "page", gamma: upTo(9).map((n) => n / 20), alpha: [0.01, 0.05, 0.1, 0.2] },
  ],
  ["lags past a window", { train: 620, horizon: 100, lags: 490, residuals: "squared", detector: "range" }],
];

onEachBackend((backend) => {
  test.each(casesFor(backend, DESIGNS))(
    "stops where the library's monitor does: %s",
    { timeout: 3_600_000 },
    async (name, design) => {
      const job = jobOf(design);
      const paths = upTo(REPLICATIONS);
      const ours = (await binsOf(backend, job, singly(paths))).map((histograms) => histograms.flat());
      const expected = paths.map((path) => studyBinner(job)(path));
      const differing = paths.filter((path) => String(ours[path]) !== String(expected[path]));
      if (process.env.STUDY_REPLICATIONS)
        console.log(`${backend}, ${name}: ${differing.length} replications differ`);

      expect(new Set(expected.flat()).size).toBeGreaterThan(10);
      expect(ours.flat()).toHaveLength(expected.flat().length);
      expect(differing.length).toBeLessThanOrEqual(Math.ceil(0.001 * paths.length));
    },
  );

  test("a horizon of 100,000 rows outlasts loop limits", async () => {
    const job = jobOf({
      train: 70_000,
      changeAt: 90_000,
      change: [5, 0],
      horizon: 100_000,
      detector: "page",
    });
    const [histograms] = await binsOf(backend, job, singly([0]));
    expect(histograms.flat()).toEqual(studyBinner(job)(0));
  });

  test("batch size and stride do not change the counts", async () => {
    const job = jobOf(DESIGNS[0][1]);
    const [whole, even, odd] = await binsOf(backend, job, [
      { first: 0, stride: 1, paths: 1031 },
      { first: 0, stride: 2, paths: 516 },
      { first: 1, stride: 2, paths: 515 },
    ]);
    expect(whole.map((_, n) => [...even[n], ...odd[n]].sort((a, b) => a - b))).toEqual(whole);
  });
});
