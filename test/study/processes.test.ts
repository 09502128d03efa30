import { describe, expect, test } from "vitest";
import { study } from "../../src/index.ts";
import { replicator } from "../../src/model/replication.ts";
import { Monitor } from "../../src/monitor/monitor.ts";
import { planStudy } from "../../src/study/plan.ts";
import { expectAgreement } from "../support/agreement.ts";
import { cli, cliJson, scratch } from "../support/cli.ts";

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const generator = (options) => replicator(planStudy({ errorVariance: 1, ...options }).experiments[0], 1);
const errorsOf = (options) =>
  generator({ train: 10, horizon: 200_000, regressors: "none", ...options })(0).y.map((y) => y - 1);
const moment = (e, lag, power = 1) => mean(e.slice(lag).map((value, t) => (value * e[t]) ** power));

describe("the errors", () => {
  // Autocorrelations from the Yule–Walker equations and the moving average's own formula.
  test.each([
    [{ errorAr: 0.6 }, [0.6, 0.36]],
    [{ errorAr: [0.5, 0.3] }, [0.5 / 0.7, 0.3 + 0.25 / 0.7]],
    [{ errorMa: 0.8 }, [0.8 / 1.64, 0]],
    [{ errorAr: 0.5, errorMa: -0.2 }, [0.27 / 0.84, 0.135 / 0.84]],
    [{ errorAr: 0.8, noise: 3 }, [0.2, 0.16]],
    [{ errorAr: 0.6, errors: "exponential" }, [0.6, 0.36]],
    [{ errorGarch: [0.1, 0.8] }, [0, 0]],
    [{ outliers: [0.1, 3] }, [0, 0]],
  ])("%j have mean 0, variance 1 and their autocorrelations", (options, [first, second]) => {
    const e = errorsOf(options);
    for (const [ours, exact] of [
      [mean(e), 0],
      [moment(e, 0), 1],
      [moment(e, 1), first],
      [moment(e, 2), second],
    ]) {
      expect(Math.abs(ours - exact)).toBeLessThan(0.025);
    }
  });

  test.each([
    [{ errors: "exponential" }, 9],
    [{ outliers: [0.1, 3] }, (3 * (0.9 + 0.1 * 81)) / 1.8 ** 2],
    [{ errorGarch: [0.1, 0.8] }, (3 * (1 - 0.81)) / (1 - 0.81 - 0.02)],
  ])("%j have their kurtosis", (options, kurtosis) => {
    const e = errorsOf(options);
    expect(moment(e, 0, 2) / moment(e, 0) ** 2 / kurtosis).toBeCloseTo(1, 1);
  });

  test("are stationary from the first row", () => {
    const replicate = generator({ train: 5, horizon: 1, regressors: "none", errorAr: 0.9 });
    expect(mean(Array.from({ length: 8000 }, (_, path) => (replicate(path).y[0] - 1) ** 2))).toBeCloseTo(
      1,
      1,
    );
  });

  test("have their volatility's stationary distribution from the first row", () => {
    const replicate = generator({ train: 5, horizon: 95, regressors: "none", errorGarch: [0.5, 0.45] });
    const small = Array.from({ length: 2000 }, (_, path) =>
      replicate(path).y.map((y) => Number(Math.abs(y - 1) < 0.5)),
    );
    const [first, last] = [0, 99].map((row) => mean(small.map((each) => each[row])));
    // Four standard errors of the difference.
    expect(Math.abs(first - last)).toBeLessThan(4 * Math.sqrt(0.5 / 2000));
  });
});

test("a harmonic is the sine and cosine of its period", () => {
  const { x } = generator({ train: 5, horizon: 1, regressors: "harmonic", period: 4 })(0);
  const expected = [0, 1, 1, 0, 0, -1, -1, 0, 0, 1, 1, 0];
  expect(x.flatMap((row) => [...row])).toEqual(expected.map((value) => expect.closeTo(value, 12)));
});

test("the regressors are as named, and a change moves the level, the first slope and the spread from its row on", () => {
  const design = { train: 20, horizon: 10, regressors: ["trend", "walk", "season"], period: 3 };
  const quiet = generator(design)(4);
  const steps = generator({ ...design, regressors: ["trend", "gaussian"], period: undefined })(4).x.map(
    (row) => row[1],
  );
  const walked = (row) => expect.closeTo(mean(steps.slice(0, row + 1)) * (row + 1), 12);
  expect(quiet.x.map((row) => [...row])).toEqual(
    steps.map((_, row) => [(row + 1) / 20, walked(row), Number(row % 3 === 1), Number(row % 3 === 2)]),
  );

  const { y } = generator({ ...design, changeAt: 4, change: [2, 5], spreadChange: 3 })(4);
  const expected = quiet.x.map((x, row) => {
    const error = quiet.y[row] - 1 - 4 * mean(x);
    return expect.closeTo(quiet.y[row] + (row >= 23 ? 2 + 5 * x[0] + 2 * error : 0), 10);
  });
  expect([...y]).toEqual(expected);
});

const SMALL = { train: 30, horizon: 60, detector: "page", backend: "cpu" } as const;

test("through the monitor, the paper's design gives the kernels' sizes", async () => {
  const design = { ...SMALL, errors: "t", df: 5, gamma: [0, 0.4], alpha: [0.05, 0.2], paths: 2000 } as const;
  const [kernels, monitors] = [await study(design), await study({ ...design, diagnostics: true })];
  expect([kernels.run.method, monitors.run.method]).toEqual(["scan", "monitor"]);
  // Single precision may move a run or two.
  expect(monitors.cells).toMatchObject(
    kernels.cells.map(({ critical, rejectionRate }) => ({
      critical,
      rejectionRate: expect.closeTo(rejectionRate, 2.5),
    })),
  );
});

test("its cells are the stops and diagnostics of the library's monitor", async () => {
  const design = {
    ...SMALL,
    train: 60,
    robust: true,
    regressors: ["gaussian", "trend"],
    residuals: ["slopes", "plain"],
    changeAt: 5,
    change: [0, 2],
    errorVariance: 1,
  };
  const { cells } = await study({ ...design, paths: 100 });
  const critical = (_, kind) => cells.find((cell) => cell.residuals === kind).critical;
  const monitors = Array.from({ length: 100 }, (_, path) => {
    const { y, x } = generator(design)(path);
    const monitor = Monitor.train({ y: y.slice(0, 60), x: x.slice(0, 60) }, { ...design, critical });
    for (let row = 60; row < 120; row++) monitor.push(y[row], x[row]);
    return monitor;
  });
  const rate = (holds) => mean(monitors.map((monitor) => Number(holds(monitor))));
  expect(cells.map(({ rejectionRate }) => rejectionRate)).toEqual(
    [0, 2].map((n) => rate(({ results }) => results[n].stop !== null)),
  );
  expect(cells[0].diagnostics).toMatchObject({
    any: 1,
    drift: 1,
    volatility: 0,
    autocorrelation: rate(({ diagnostics }) => diagnostics[0].kind === "autocorrelation"),
  });
});

test.each([
  [
    {
      fit: "recursive",
      regressors: ["trend", "walk", "season"],
      period: 4,
      train: 12,
      residuals: ["plain", "squared"],
    },
  ],
  [{ fit: "recursive", regressors: ["trend", "walk"], lags: 2, train: 12, residuals: "plain" }],
])("a recursive fit's calibrated threshold is exact for Gaussian errors: %j", async (design) => {
  const { cells, critical } = await study({ ...SMALL, ...design, alpha: 0.1, paths: 20_000 });
  expect(critical).toBe("calibrated");
  for (const { rejectionRate: value, standardError } of cells) {
    expectAgreement({ value, standardError }, { value: 0.1, standardError: Math.sqrt(0.09 / 1e5) }, 0);
  }
});

test("robust holds its rate where the paper's monitor does not", async () => {
  const design = {
    ...SMALL,
    train: 100,
    horizon: 500,
    regressors: "trend",
    errorAr: 0.6,
    paths: 3000,
  } as const;
  const [paper] = (await study({ ...design, residuals: "plain", paths: 300 })).cells;
  const [level, spread] = (await study({ ...design, robust: true })).cells;
  expect(paper.rejectionRate).toBeGreaterThan(0.85);
  // An independent simulation of 10,000 series.
  const outside = (value) => ({ value, standardError: Math.sqrt((value * (1 - value)) / 1e4) });
  expectAgreement({ value: level.rejectionRate, standardError: level.standardError }, outside(0.037), 0);
  expect(Math.abs(spread.rejectionRate - 0.05)).toBeLessThan(0.069 - 0.05);
});

test("the diagnostics are those of the first 400 replications, however the run is cut up", async () => {
  const design = { train: 30, horizon: 40, errorAr: 0.4, residuals: "plain", critical: 2.4 };
  const [kernels, all] = [
    await study({ ...design, paths: 3000 }),
    await study({ ...design, paths: 400, diagnostics: true }),
  ];
  expect([kernels.diagnosed, kernels.offKernels, all.diagnosed]).toEqual([400, undefined, 400]);
  expect(kernels.cells[0].diagnostics).toEqual(all.cells[0].diagnostics);
  expect(all.cells[0].diagnostics.autocorrelation).toBeGreaterThan(0.1);
  const command = "study --train 30 --horizon 40 --error-ar 0.4 --critical 2.4 --paths 50";
  expect((await cli(command)).stdout).not.toMatch(/diagnostics/);
  expect((await cli(`${command} --diagnostics`)).stdout).toMatch(/How often the diagnostics fire/);
});

test("errors that 32 bits cannot carry go through Monitor, and the text says so", async () => {
  // (1 − 0.98 L)⁴, whose coefficients add up to within 2 × 10⁻⁷ of 1.
  const { stdout } = await cli(
    "study --train 30 --error-ar 3.92,-5.7624,3.764768,-0.92236816 --critical 3 --paths 20",
  );
  expect(stdout.replace(/\s+/g, " ")).toMatch(/library's own Monitor.*too ill-conditioned/);
});

test("shards of it merge into the whole, which says how it ran", async () => {
  const cwd = scratch();
  const command =
    "study --train 30 --horizon 40 --robust --residuals plain --error-ma 0.5 --regressors walk --seed 7 --paths 301";
  for (const index of [1, 2])
    await cliJson(`${command} --shard ${index}/2 --checkpoint ${index}.json`, { cwd });
  expect((await cliJson("merge 1.json 2.json", { cwd })).cells).toEqual((await cliJson(command)).cells);
  expect((await cli("merge 1.json 2.json", { cwd })).stdout).toMatch(
    /a recursive fit, clipping at 2.5 and the cosine scale/,
  );
  expect((await cli(`${command} --clip 3 --shard 1/2 --checkpoint 1.json`, { cwd })).stderr).toMatch(
    /differs in "clip"/,
  );
});

test.each([
  [{ errorAr: [0.5, 0.5] }, /'errorAr' is not stationary/],
  [{ errorAr: 3 }, /'errorAr' is not stationary/],
  [{ errorAr: 1.1, errorMa: -1.1 }, /'errorAr' is not stationary/],
  [{ errorMa: 1e200 }, /'errorMa' must lie within/],
  [{ errorAr: 0.5, errors: "ar1", phi: 0.5 }, /'errors: ar1' contradicts 'errorAr'/],
  [{ errorGarch: [0.2, 0.8] }, /α \+ β < 1/],
  [{ outliers: [2, 10] }, /fraction strictly between/],
  [{ regressors: ["none", "trend"] }, /'regressors: none' contradicts/],
  [{ regressors: ["season", "harmonic"] }, /collinear/],
  [{ regressors: "season", period: 50 }, /too few training rows/],
  [{ period: 4 }, /'period' needs/],
  [{ regressors: "none", residuals: "slopes" }, /'residuals: slopes' contradicts/],
  [{ regressors: "none", changeAt: 1, change: [0, 1] }, /moves a slope/],
  [{ clip: 0.01, paths: 200 }, /^the squared residuals do not vary during training once clipped/],
  [{ spreadChange: 2 }, /'changeAt' and 'spreadChange' need each other/],
  [{ robust: true, residuals: "squared" }, /'residuals: absolute'/],
  [{ diagnostics: true, backend: "gpu" }, /contradicts 'backend: gpu'.*only Monitor has the diagnostics/],
  [{ ar: 13, backend: "gpu" }, /contradicts 'backend: gpu'.*13 lags of 'ar', and a GPU takes at most 12/],
  [{ detector: "multiscale", gamma: [0.25, 0.4] }, /takes no 'gamma'/],
  [{ robust: true, paper: true, train: undefined }, /'paper' fixes the design/],
])("%j is refused", async (options, cause) => {
  await expect(study({ train: 30, ...options })).rejects.toThrow(cause);
});
