import { readFileSync } from "node:fs";
import fc from "fast-check";
import { afterEach, describe, expect, test } from "vitest";
import { BackendFailure } from "../../../src/engine/backends/backend.ts";
import { withCheck } from "../../../src/engine/backends/check/check.ts";
import { compareValues, stopsOutside } from "../../../src/engine/backends/check/compare.ts";
import type { Platform } from "../../../src/engine/backends/platform.ts";
import { type Job, peakJob, type StudyJob } from "../../../src/engine/jobs/job.ts";
import { cellsOf } from "../../../src/model/design.ts";
import { CUSUM_DETECTORS } from "../../../src/model/detectors.ts";
import { FUNCTIONALS } from "../../../src/model/functionals.ts";
import { stopGpuProcesses } from "../../../src/node/gpu/running.ts";
import type { DesignOptions } from "../../../src/study/options.ts";
import { planStudy } from "../../../src/study/plan.ts";
import { type CriticalOptions, criticalRun } from "../../../src/thresholds/requests.ts";
import { lacksGpu, testCard } from "../../support/backends.ts";
import { isQuick, projectPath } from "../../support/needs.ts";

const critical = (options: Partial<CriticalOptions>): Job => ({
  ...criticalRun({ functional: "page", gamma: 0.25, alpha: 0.05, ...options }).task.job,
  // The check sets its own floors for a job that has any.
  floors: [],
});

function study(design: DesignOptions): StudyJob {
  const { experiments, monitor } = planStudy({ detector: "page", ...design });
  return {
    kind: "study",
    seed: 1,
    monitor,
    experiments: experiments.map((plan) => ({ ...plan, thresholds: cellsOf(plan).map(() => 2.4) })),
  };
}

const multiscale = (options: Partial<CriticalOptions>): Job =>
  criticalRun({ functional: "multiscale", train: 50, horizon: 500, alpha: 0.05, ...options }).task.job;

async function check(platform: Platform, job: Job) {
  // As by default.
  const paths = job.kind === "study" ? 1e4 : 1e5;
  const lane = await withCheck(platform, await platform.openGpu(), paths).openLane(job);
  await lane.close(false);
}

const [BRIDGE, SCAN, STUDY] = [
  critical({}),
  critical({ method: "scan" }),
  study({ train: 30, horizon: 100 }),
];

const LONG_STUDY = study({ train: 20_000 });
const ROBUST_STUDY = study({
  train: 60,
  horizon: 100,
  robust: true,
  regressors: ["trend", "walk"],
  ar: 1,
  errorAr: [0.5],
});

/** The file, what is spoiled, what takes its place, and a job that depends on it. */
const SPOILINGS: [string, RegExp, string, Job][] = [
  // Only on the threads where a real card does nearly all its work. `npm test` tries this one alone.
  ["finish", /binOf\(/g, "$&select(1.0, 1.1, thread >= 2048u) * ", BRIDGE],
  ["bridge", /\bsqrt\(/g, "sqrt(1.001 * ", BRIDGE],
  ["bridge", /normalPair\(/g, "1.0001 * $&", BRIDGE],
  // Only one path in 64, and only by a hundredth.
  ["bridge", /normalPair\(/g, "select(1.0, 1.01, path.x % 64u == 7u) * $&", BRIDGE],
  // Only with floors: some segments that just pass one are not weighed.
  ["bridge", /0\.25 \* crossing\.variance/g, "0.2 * crossing.variance", critical({ gamma: [0, 0.25] })],
  ["records", /parameters\.floors\[side\]\[gamma\]/g, "1.002 * $&", BRIDGE],
  ["finish", /record \* sigmaRatio\(\)/g, "1.0001 * $&", BRIDGE],
  ["scan", /normalPair\(/g, "1.0003 * $&", critical({ method: "scan", grid: 500 })],
  // So many steps could round to this, but it would matter.
  ["scan", /normalPair\(/g, "1.011 * $&", SCAN],
  // Only on later threads, or on the last of a dispatch.
  ["scan", /normalPair\(/g, "select(1.0, 1.1, id.x >= 2048u) * $&", SCAN],
  ["finish", /binOf\(/g, "$&select(1.0, 1.1, thread >= 15000u) * ", BRIDGE],
  ["detectors", /\.sum \+= /g, "$& select(1.0, 1.1, slot >= 2048u) * ", STUDY],
  ["detectors", /\.sum \+= /g, "$& 1.1 * ", LONG_STUDY],
  // Only once a path is carried into a second dispatch.
  ["scan", /dispatch\.firstStep \/ 8u/g, "0u", critical({ method: "scan", grid: 64 })],
  ["records", /transformScore\(/g, "1.0001 * $&", critical({ train: 30, drawSigma: true })],
  [
    "scores",
    /\bmix\((.*), score \* 256\.0 - knot\)/g,
    "mix($1, 0.0)",
    critical({ train: 30, drawSigma: true }),
  ],
  ["finish", /1\.0 \/ state\.likelihood/g, "1.1 / state.likelihood", critical({ alpha: 1e-9 })],
  ["multiscale", /state\.sum \+= /g, "$& 1.001 * ", multiscale({ sampling: "plain" })],
  [
    "multiscale",
    /state\.sum \+= /g,
    "$& select(1.0, 1.1, path.x % 16u == 3u) * ",
    multiscale({ alpha: 1e-9 }),
  ],
  ["fit", /scorer\.meanLevel \+= /g, "$& 1.1 * ", ROBUST_STUDY],
  ["detectors", /\.sum \+= /g, "$& 1.001 * ", peakJob(ROBUST_STUDY)],
  ["histogram", /1023u/g, "0u", BRIDGE],
  ["records", /vec3u\(0u, PAGE_SIDES,/g, "vec3u(0u, 0u,", critical({ functional: ["page", "cusum"] })],
  ["dispatch", /u32\(low < [\w.]+\)/g, "0u", BRIDGE],
  ["threefry", /6u, 20u\)\.xwzy/g, "6u, 21u).xwzy", BRIDGE],
  ["variates", /-1\.38629436/g, "-1.3866", BRIDGE],
  [
    "replication",
    /\bsqrt\(/g,
    "sqrt(1.05 * ",
    study({ train: 30, changeAt: 10, horizon: 100, change: [0, 0.5] }),
  ],
  ["fit", /rotation\.sine \* before/g, "1.02 * $&", STUDY],
  ["training", /\.squares \+= /g, "$& 1.006 * ", STUDY],
  ["detectors", /\.sum \+= /g, "$& 1.003 * ", STUDY],
  ["study", /step \+ 1u\)/g, "step + u32(dispatch.firstStep + step < 60u))", STUDY],
];

/** What WGSL lets another adapter do: square roots and products that are off in the last place or two. */
const roundOtherwise = (_: string, code: string) =>
  code.replace(/\bsqrt\(/g, "$&1.0000005 * ").replace(/\bfma\(/g, "$&0.9999999 * ");

/** A card with these changes to its shaders. One that no longer applies fails the test. */
function altered(...changes: [file: string, pattern: RegExp, replacement: string][]) {
  for (const [file, pattern] of changes) {
    expect(readFileSync(projectPath(`shaders/${file}.wgsl`), "utf8")).toMatch(pattern);
  }
  return testCard((name, code) =>
    changes.reduce((text, [file, ...change]) => (file === name ? text.replace(...change) : text), code),
  );
}

/** Knuth's two-sum gives the error of a rounded sum. `kept` stops a compiler from simplifying it to 0. */
const TOWARD_ZERO = `
  fn kept(x: f32) -> f32 { return bitcast<f32>(bitcast<u32>(x) ^ (dispatch.steps >> 31u)); }
  fn add(a: f32, b: f32) -> f32 {
    let sum = kept(a + b);
    let part = kept(sum - a);
    let error = kept(a - kept(sum - part)) + kept(b - part);
    return bitcast<f32>(bitcast<u32>(sum) - u32(error * sum < 0.0));
  }`;

// On SwiftShader these take minutes, and its other tests pass through the check anyway.
describe.skipIf(lacksGpu || process.env.ONLY_BACKEND)("on an adapter", () => {
  afterEach(stopGpuProcesses);

  test.each(SPOILINGS.slice(0, isQuick ? 1 : undefined))(
    "%s.wgsl is caught with %s turned into %s",
    async (file, pattern, replacement, job) => {
      const verdict = await check(altered([file, pattern, replacement]), job).catch((error) => error);
      expect(verdict).toBeInstanceOf(BackendFailure);
      expect(verdict.message).toMatch(/wrong numbers in the known-answer check/);
    },
  );

  test("additions rounded toward zero are accepted in a long scan", async () => {
    const platform = altered(
      ["scan", /(\w+) \+ (steps\.[xyzw])/g, "add($1, $2)"],
      ["scan", /fn runningSum/, `${TOWARD_ZERO}\n$&`],
    );
    await expect(check(platform, SCAN)).resolves.toBeUndefined();
  });

  test("reassociated sums are accepted in a long study", async () => {
    const platform = altered([
      "detectors",
      /\(\*own\)\.sum \+= summand\(channel\);/,
      `let offset = select(trained.onShared[0][OWN], estimates.channels[channel].centre, has(SQUARED, channel));
       let added = (*own).sum + (summand(channel) + offset);
       (*own).sum = bitcast<f32>(bitcast<u32>(added) ^ (dispatch.steps >> 31u)) - offset;`,
    ]);
    await expect(check(platform, LONG_STUDY)).resolves.toBeUndefined();
  });

  test.skipIf(isQuick)(
    "other rounding is accepted, also where a job magnifies it",
    { timeout: 600_000 },
    async () => {
      const platform = testCard(roundOtherwise);
      const all = { functional: FUNCTIONALS, gamma: [0, 0.49] };
      for (const job of [
        critical(all),
        critical({ ...all, method: "scan", grid: 1 }),
        critical({ method: "scan", grid: 1e6 }),
        critical({ ...all, train: 2, horizon: 3, drawSigma: true }),
        critical({ ...all, alpha: 1e-9 }),
        critical({ limit: true, gamma: 0.498 }),
        study({ train: 5, horizon: 200, detector: CUSUM_DETECTORS }),
        study({ train: 30, horizon: 100, errors: "ar1", phi: 0.9999 }),
        study({ train: 50_000, horizon: 50_000 }),
        critical({ gamma: undefined, boundary: "sqrt(x * (1 + x) * (6 + log(1 + x)))", train: 50 }),
        multiscale({ sampling: "plain" }),
        multiscale({ alpha: 1e-9 }),
        ROBUST_STUDY,
        peakJob(ROBUST_STUDY),
        peakJob(study({ train: 8, horizon: 100, errors: "ar1", phi: 0.999 })),
        study({ train: 40, horizon: 100, detector: "multiscale", residuals: "plain" }),
      ]) {
        expect.soft(await check(platform, job).catch(String), JSON.stringify(job)).toBeUndefined();
      }
    },
  );
});

test("moving k paths leaves at most k unpaired, and exactly k if they move far", () => {
  const bins = fc.array(fc.integer({ min: 0, max: 60_000 }), { minLength: 20, maxLength: 200 });
  const sorted = (values: number[]) => [values.toSorted((a, b) => a - b)];
  fc.assert(
    fc.property(bins, fc.nat(20), fc.integer({ min: 1, max: 500 }), (values, moved, step) => {
      const unpaired = (by: number) =>
        compareValues(sorted(values), sorted(values.map((bin, n) => (n < moved ? bin + by : bin))), 2e-5)
          .unpaired;
      expect(unpaired(step)).toBeLessThanOrEqual(moved);
      expect(unpaired(70_000)).toBe(moved);
    }),
    { seed: 1 },
  );
});

test("stops that each lie between an early and a late one are all paired, with never as the latest", () => {
  const NEVER = 50;
  const ordered = fc.array(fc.integer({ min: 1, max: NEVER }), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(fc.array(ordered, { minLength: 1 }), (paths) => {
      const [early, ours, late] = [0, 1, 2].map((rank) => [
        paths.map((stops) => stops.toSorted((a, b) => a - b)[rank] % NEVER).sort((a, b) => a - b),
      ]);
      expect(stopsOutside(ours, early, late)).toBe(0);
    }),
    { seed: 2 },
  );
  expect(stopsOutside([[0, 3, 9]], [[2, 4, 4]], [[5, 6, 8]])).toBe(2);
});
