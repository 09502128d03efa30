// The kernels against the library's Monitor, replication by replication, beyond the paper's designs.
import fc from "fast-check";
import { expect, test } from "vitest";
import { studyBinner } from "../../../src/engine/backends/reference/study.ts";
import { upperEdge } from "../../../src/engine/jobs/histogram.ts";
import { needsMonitor, peakJob, type StudyJob } from "../../../src/engine/jobs/job.ts";
import { cellsOf } from "../../../src/model/design.ts";
import { CUSUM_DETECTORS } from "../../../src/model/detectors.ts";
import type { DesignOptions } from "../../../src/study/options.ts";
import { planStudy } from "../../../src/study/plan.ts";
import { binsOf, onEachBackend, singly, upTo } from "../../support/backends.ts";
import { isQuick } from "../../support/needs.ts";

/** Thresholds low enough for most replications to stop, and the first few are diagnosed. */
function jobOf(design: DesignOptions): StudyJob {
  const { experiments, monitor } = planStudy({ detector: "page", ...design });
  return {
    kind: "study",
    seed: 21,
    monitor: monitor && { ...monitor, diagnosed: 2 },
    experiments: experiments.map((plan) => ({
      ...plan,
      thresholds: cellsOf(plan).map(
        ({ gamma, alpha }, cell) => (design.change ? 3 : 1.8) + gamma - alpha + cell / 100,
      ),
    })),
  };
}

// `npm run test:long` raises this.
const REPLICATIONS = Math.ceil(Number(process.env.STUDY_REPLICATIONS ?? 80) / 5);

const robust = true;
const ALL = ["plain", "absolute", "slopes"] as const;
// A level, a regressor that is constant until row 40, and one that is all but constant until then.
const GIVEN = upTo(260).map((row) => [
  1e6 + 50 * Math.sin(row * row),
  Number(row % 50 >= 40),
  row < 40 ? 1e-7 * row * row : Math.cos(row),
]);
const SKEWED = upTo(997).map((n) => -Math.log((n + 0.5) / 997) - 1);

const DESIGNS: [string, DesignOptions][] = [
  [
    "robust, with terms",
    { train: 250, horizon: 500, regressors: ["trend", "harmonic"], errorAr: 0.5, robust },
  ],
  [
    "lags, slopes and multiscale through a large step",
    {
      train: 80,
      horizon: 200,
      changeAt: 50,
      change: [6, 0],
      regressors: ["gaussian", "trend"],
      ar: 2,
      errorAr: 0.8,
      residuals: ALL,
      detector: ["page-up", "range", "multiscale"],
    },
  ],
  [
    "every regressor and error process",
    {
      train: 61,
      horizon: 333,
      regressors: ["season", "walk", "garch", "trend", "gaussian"],
      period: 5,
      errors: "t",
      df: 4,
      errorAr: [0.5, -0.3],
      errorMa: [0.4, 0.2, 0.1],
      errorGarch: [0.1, 0.88],
      outliers: [0.05, 5],
      noise: 0.5,
      robust,
      residuals: ALL,
    },
  ],
  [
    "a fixed fit, whose first slope and spread change",
    {
      train: [45, 530],
      horizon: 200,
      changeAt: 100,
      change: [0.2, 0.3],
      spreadChange: 1.5,
      regressors: ["trend", "garch"],
      errors: "exponential",
      residuals: ["plain", "squared", "absolute", "slopes"],
      gamma: [0, 0.4],
      alpha: [0.05, 0.3],
    },
  ],
  [
    "a gross fall",
    {
      train: 20,
      horizon: 90,
      changeAt: 60,
      change: [-30, 0],
      regressors: "none",
      robust,
      residuals: "plain",
      detector: ["page", "page-up", "cusum-down"],
    },
  ],
  [
    "a gross rise in the spread",
    {
      train: 30,
      horizon: 400,
      changeAt: 318,
      change: [0, 0],
      spreadChange: 50,
      robust,
      detector: ["page", "page-down"],
    },
  ],
  [
    "a step that a fixed fit's lags swallow",
    {
      train: 40,
      horizon: 300,
      changeAt: 200,
      change: [14, 0],
      regressors: "none",
      errorAr: 0.9,
      ar: 1,
      clip: 2,
      variance: "cosine",
      residuals: ALL,
    },
  ],
  [
    "clipping with Bartlett's scale",
    {
      train: 70,
      horizon: 150,
      regressors: ["walk", "season"],
      period: 4,
      errors: "ar1",
      phi: 0.4,
      errorGarch: [0.2, 0.5],
      fit: "recursive",
      clip: 1.5,
      lags: 9,
      residuals: ["plain", "squared", "slopes"],
    },
  ],
  [
    "many cosines",
    {
      train: 700,
      horizon: 100,
      regressors: ["harmonic", "garch"],
      period: 365,
      robust,
      cosines: 41,
      gamma: 0.45,
    },
  ],
  [
    "a file's regressors and innovations",
    {
      train: 60,
      horizon: 200,
      regressors: "none",
      given: GIVEN,
      innovations: SKEWED,
      errorAr: [0.6, 0.1],
      ar: 1,
      robust,
      residuals: ALL,
    },
  ],
  [
    "multiscale on long blocks",
    {
      train: 50,
      horizon: 2100,
      regressors: "none",
      errorMa: 0.3,
      detector: ["multiscale", "multiscale-up", "multiscale-down"],
    },
  ],
];

const LARGE: [string, DesignOptions][] = [
  [
    "a season of 200 rows",
    { train: 500, horizon: 300, regressors: ["season", "gaussian"], period: 200, robust, residuals: ALL },
  ],
  [
    "100 lags and terms",
    {
      train: 500,
      horizon: 200,
      ar: 100,
      errorMa: upTo(100).map((lag) => 0.1 * Math.cos(lag)),
      errorAr: upTo(100).map((lag) => (lag === 99 ? 0.5 : 0)),
      robust,
    },
  ],
  [
    "one degree of freedom",
    { train: 5, horizon: 9, regressors: ["walk", "trend"], ar: 1, fit: "recursive", residuals: "plain" },
  ],
];

const LONG: [string, DesignOptions][] = [
  ["shared regressors", { train: 10_000, regressors: ["trend", "harmonic"], errorAr: 0.5, robust }],
  [
    "own regressors",
    {
      train: 10_000,
      regressors: ["walk", "garch"],
      ar: 1,
      errorAr: 0.9,
      errorGarch: [0.1, 0.85],
      residuals: ALL,
      detector: ["page", "multiscale"],
    },
  ],
];

const maybe = <T>(...values: T[]) => fc.constantFrom(undefined, ...values);
const anyDesign = fc.record({
  train: fc.integer({ min: 40, max: 170 }),
  horizon: fc.integer({ min: 1, max: 340 }),
  regressors: fc.shuffledSubarray(["garch", "gaussian", "walk", "trend", "season"], { minLength: 1 }),
  ar: maybe(1, 3),
  errorVariance: maybe(0.01, 400),
  errorAr: maybe([0.9], [0.3, 0, -0.5]),
  errorMa: maybe([-0.6], [0.5, 0.5]),
  errorGarch: maybe([0.3, 0.6]),
  outliers: maybe([0.02, 30]),
  noise: maybe(2),
  fit: fc.constantFrom("fixed", "recursive"),
  clip: fc.constantFrom("none", 1.5, 4),
  variance: fc.constantFrom("plain", "bartlett", "cosine"),
  residuals: fc.shuffledSubarray(["plain", "squared", "absolute", "slopes"], { minLength: 1 }),
  detector: fc.shuffledSubarray([...CUSUM_DETECTORS], { minLength: 1, maxLength: 3 }),
}) as fc.Arbitrary<DesignOptions>;

const ON_LAVAPIPE = /^stops.*(with terms|large step|gross rise|file's regressors)|^peaks.*with terms/;
const ON_SWIFTSHADER = /^stops.*with terms/;

onEachBackend((backend) => {
  /** The two back ends' bins, for each replication. */
  async function bothBins(job: StudyJob, replications: number) {
    const paths = upTo(replications);
    const ours = (await binsOf(backend, job, singly(paths))).map((histograms) => histograms.flat());
    const expected = paths.map(studyBinner(job));
    expect(needsMonitor(job)).toBe(false);
    expect(ours.flat()).toHaveLength(expected.flat().length);
    return { ours, expected };
  }

  async function compareStops(name: string, design: DesignOptions, replications: number) {
    const { ours, expected } = await bothBins(jobOf(design), replications);
    const differing = ours.filter((bins, path) => String(bins) !== String(expected[path]));
    if (process.env.STUDY_REPLICATIONS)
      console.log(`${backend}, ${name}: ${differing.length} of ${replications} replications differ`);
    expect(new Set(expected.flat()).size).toBeGreaterThan(3);
    expect(differing.length).toBeLessThanOrEqual(Math.ceil(0.01 * replications));
  }

  // A peak shows an error far too small to move a stop. A bin is 10⁻⁴ of its value wide.
  async function comparePeaks(name: string, design: DesignOptions, replications: number) {
    const { ours, expected } = await bothBins(peakJob(jobOf(design)), replications);
    const exact = expected.flat().map(upperEdge);
    const errors = ours
      .flat()
      .map((bin, at) => Math.abs(upperEdge(bin) - exact[at]) / Math.max(exact[at], 1));
    if (process.env.STUDY_REPLICATIONS && name)
      console.log(`${backend}, ${name}: peaks within ${Math.max(...errors).toPrecision(2)}`);
    expect(errors.filter((error) => !(error < 1e-3)).length).toBeLessThanOrEqual(
      Math.floor(0.002 * errors.length),
    );
  }

  // A software adapter takes up to a minute to compile a design's kernels, so only `npm run test:long` has them all.
  const onGpu = process.env.CI_ADAPTER === "swiftshader" ? ON_SWIFTSHADER : ON_LAVAPIPE;
  const optionsFor = (title: string) => ({
    skip: backend === "gpu" && !process.env.LONG && (isQuick || !onGpu.test(title)),
    timeout: 3_600_000,
  });
  for (const [name, design] of DESIGNS) {
    const [stops, peaks] = [`stops where Monitor does: ${name}`, `peaks where Monitor does: ${name}`];
    test(stops, optionsFor(stops), () => compareStops(name, design, REPLICATIONS));
    test(peaks, optionsFor(peaks), () => comparePeaks(name, design, REPLICATIONS));
  }

  test.skipIf(backend === "gpu")(
    "peaks where Monitor does in any design",
    { timeout: 3_600_000 },
    async () => {
      const property = fc.asyncProperty(anyDesign, (design) => comparePeaks("", design, 2));
      await fc.assert(property, { seed: 21, numRuns: REPLICATIONS, endOnFailure: true });
    },
  );

  test.skipIf(isQuick || backend === "gpu").each(LARGE)(
    "peaks where Monitor does at the limits: %s",
    (name, design) => comparePeaks(name, design, 4),
  );

  for (const [name, design] of LONG) {
    const title = `agrees with Monitor at m = 10,000: ${name}`;
    test(title, { ...optionsFor(title), ...(isQuick && { skip: true }) }, async () => {
      await compareStops(name, design, Math.ceil(REPLICATIONS / 5));
      await comparePeaks(name, design, Math.ceil(REPLICATIONS / 5));
    });
  }
});
