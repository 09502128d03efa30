import { join } from "node:path";
import { expect, test } from "vitest";
import { criticalValues, monitorThresholds, pValues, study } from "../../src/index.ts";
import { normalTail } from "../../src/random/normal.ts";
import { normals } from "../../src/random/streams.ts";
import { expectAgreement } from "../support/agreement.ts";
import { lacksGpu } from "../support/backends.ts";
import { cliJson, expectRefusal, scratch } from "../support/cli.ts";
import { isQuick, readReference } from "../support/needs.ts";

const PATHS = Number(process.env.DISTRIBUTION_PATHS ?? 30_000);
const REFERENCE = readReference("multiscale.csv");

/** The measured bias of leaving windows out, as a fraction of the threshold, for horizons like these. */
const BIAS = 0.002;

async function expectReference(rows, options) {
  for (const row of rows) {
    const { train, horizon, df, alpha } = row;
    const sigma = df === 0 ? { knownSigma: true } : { parameters: train - df };
    const { cells } = await criticalValues({
      functional: "multiscale",
      train,
      horizon,
      alpha,
      ...sigma,
      ...options,
    });
    expectAgreement(cells[0], row, horizon > 1024 ? BIAS * row.value : 0);
  }
}

test.each(["plain", "importance"])("%s sampling gives the independent thresholds", (sampling) =>
  expectReference(REFERENCE, { backend: "cpu", paths: PATHS, sampling }),
);

test.skipIf(lacksGpu || isQuick)("so does a GPU", () =>
  expectReference(REFERENCE, { backend: "gpu", paths: PATHS }),
);

test.skipIf(isQuick)("so does the reference back end", () =>
  expectReference(REFERENCE.slice(-2, -1), { backend: "reference", paths: 2000 }),
);

test.each([
  [10, 3000],
  [5000, 2000],
])("leaving windows out does not move the distribution: m = %d, %d rows", async (train, horizon) => {
  const options = {
    functional: ["multiscale", "multiscale-one-sided"],
    train,
    horizon,
    knownSigma: true,
    alpha: [0.05, 0.5],
  };
  const thinned = await criticalValues({ ...options, paths: PATHS, backend: "cpu" });
  const whole = await criticalValues({
    ...options,
    paths: PATHS / 2,
    backend: "cpu",
    method: "scan",
    seed: 2,
  });
  for (const [at, cell] of whole.cells.entries()) expectAgreement(thinned.cells[at], cell, BIAS * cell.value);
});

test("with one row, the threshold is a normal or Student quantile over the window's weight", async () => {
  const height = Math.sqrt(1 + Math.log(37) / 2 + Math.log(37 / 36) / 4);
  const options = { train: 36, horizon: 1, knownSigma: true, paths: 100_000, backend: "cpu" };
  const { cells } = await pValues({ ...options, functional: "multiscale-one-sided", statistic: 7 / height });
  expectAgreement(cells[0], { value: normalTail(7), standardError: 0 }, 0);

  // ⌊0.4 × 36^⅔⌋ = 4 cosines, and R's qt(0.975, 4) is 2.776445.
  const y = new Float64Array(36);
  const both = await monitorThresholds({ y }, { detector: ["page", "multiscale"], horizon: 1 });
  const down = await monitorThresholds({ y }, { detector: "multiscale-down", horizon: 1, alpha: 0.025 });
  for (const ours of [both.critical("multiscale", "plain"), down.critical("multiscale-down", "plain")])
    expect(Math.abs((ours * height) / 2.776445 - 1)).toBeLessThan(0.01);
  expect(Math.abs((both.critical("page", "plain") * 37 ** 0.25) / 2.776445 - 1)).toBeLessThan(0.01);
});

test("far in the tail, the chance is the windows' summed chances over their number in a clump", async () => {
  // Each window is a unit vector on the rows, and passes when the rows' projection on it exceeds its level.
  const [train, horizon, statistic] = [8, 24, 5.2];
  const windows = [];
  for (let n = train + 1; n <= train + horizon; n++) {
    for (let l = 1; l <= n - train; l++) {
      const block = Math.max(2 ** Math.floor(Math.log2(l / 4)), 1);
      if (l % block !== 0 || (n - train) % block !== 0) continue;
      const level = statistic * Math.sqrt(1 + Math.log(n / l) / 2 + Math.log(n / train) / 4);
      const vector = Array.from(
        { length: n },
        (_, row) => (Number(row >= n - l) - l / n) / Math.sqrt(l * (1 - l / n)),
      );
      windows.push({ level, vector });
    }
  }
  // Naiman and Priebe's estimate: force each window over its level, and count the windows that then pass.
  const project = (rows, { vector }) => vector.reduce((sum, weight, row) => sum + weight * rows[row], 0);
  const draws = normals({ seed: 9, path: 0, stream: 0 });
  const total = windows.reduce((sum, { level }) => sum + normalTail(level), 0);
  let chance = 0;
  for (const window of windows) {
    const trials = Math.ceil((3000 * normalTail(window.level)) / total);
    for (let trial = 0; trial < trials; trial++) {
      const rows = Array.from({ length: train + horizon }, () => draws.next().value);
      // Beyond a high level, z²/2 is all but exponential.
      const move =
        Math.sqrt(window.level ** 2 - 2 * Math.log(normalTail(draws.next().value))) - project(rows, window);
      for (const [row, weight] of window.vector.entries()) rows[row] += move * weight;
      chance +=
        (2 * normalTail(window.level)) /
        trials /
        windows.filter((each) => project(rows, each) > each.level).length;
    }
  }
  const options = {
    functional: "multiscale",
    train,
    horizon,
    knownSigma: true,
    backend: "cpu",
    paths: 400_000,
  };
  const [cell] = (await pValues({ ...options, statistic })).cells;
  expect(chance).toBeLessThan(1e-8);
  expectAgreement(cell, { value: chance, standardError: 0.01 * chance }, 0);
  expect(cell.standardError / chance).toBeLessThan(0.03);
});

test("a study of Gaussian data has the promised size, with a threshold for each training length", async () => {
  const design = {
    train: [20, 200],
    horizon: 60,
    regressors: "none",
    detector: "multiscale",
    residuals: "plain",
  };
  const { cells } = await study({ ...design, clip: "none", variance: "plain", alpha: 0.1, paths: 2000 });
  for (const cell of cells)
    expectAgreement({ ...cell, value: cell.rejectionRate }, { value: 0.1, standardError: 0.001 }, 0);
  expect(cells.map(({ gamma }) => gamma)).toEqual([Number.NaN, Number.NaN]);
});

test.skipIf(isQuick)("shards of pushed paths merge into the whole run", async () => {
  const folder = scratch();
  const command =
    "critical --functional multiscale-one-sided,multiscale --train 25 --alpha 1e-6 --paths 4000 --backend cpu";
  const files = [1, 2].map((shard) => join(folder, `${shard}.json`));
  for (const [at, file] of files.entries())
    await cliJson(`${command} --shard ${at + 1}/2 --checkpoint ${file}`);
  const whole = await cliJson(command);
  expect((await cliJson(["merge", ...files])).cells).toEqual(whole.cells);
  expect(whole).toMatchObject({
    run: { sampling: "importance" },
    cells: [{ gamma: null }, { functional: "multiscale" }],
  });
});

test.each([
  ["multiscale --train 50 --gamma 0.25", /takes no --gamma/],
  ["multiscale --limit", /needs --train/],
  ["multiscale,page --train 50", /a run of its own/],
  ["multiscale --train 50 --method scan", /--horizon of at most/],
  ["multiscale --train 50 --plot c.svg", /has no γ/],
])("critical --functional %s is refused", (flags, cause) =>
  expectRefusal(`critical --alpha 0.05 --functional ${flags}`, cause),
);
