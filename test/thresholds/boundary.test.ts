import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  type CriticalOptions,
  criticalValues,
  exactCriticalValue,
  InputError,
  Monitor,
  monitorThresholds,
  pValues,
  study,
} from "../../src/index.ts";
import { parseFormula } from "../../src/model/formula.ts";
import { criticalRun } from "../../src/thresholds/requests.ts";
import { expectAgreement } from "../support/agreement.ts";
import { onEachBackend } from "../support/backends.ts";
import { cli, cliJson, expectRefusal, scratch } from "../support/cli.ts";
import { isQuick, projectPath, readReference } from "../support/needs.ts";

const chu = (a: number) => `sqrt(x*(1+x)*(${a}+log((1+x)/x)))`;
const CPU = { backend: "cpu", paths: 1e5 } as const;
const NILE = ["monitor", projectPath("examples/nile.csv"), "--y", "flow", "--train", "25"];
const exactly = (value: number) => ({ value, standardError: 0 });

test.each([
  ["-x^2", -9],
  ["(-x)^2", 9],
  ["2^x^2", 512],
  ["2^-x*8", 1],
  ["2^-x^2*512", 1],
  ["1 - x - 1 + 12/x/2", -1],
  ["max(1, x, 2) * min(.5, 1e1)", 1.5],
  ["exp(log(sqrt(x + 1)))", 2],
])("%s at 3 is %d, as on paper", (text, value) => {
  expect(parseFormula("boundary", text)(3)).toBeCloseTo(value, 12);
});

test("any text is a formula or is refused in one line", () => {
  const pieces = "x 1 ( ) + - ^ * , . [ ] ? : ' ; ! % \n sqrt min constructor this true".split(" ");
  fc.assert(
    fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 8 }), (parts) => {
      try {
        expect(typeof parseFormula("boundary", parts.join(""))(2)).toBe("number");
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.message).not.toMatch(/\n|undefined|cannot read prop/i);
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test.each<[string, Partial<CriticalOptions>, RegExp]>([
  ["2x", {}, /cannot be read/],
  ["max((1 + x)(2 + x))", {}, /an operator such as \* is missing/],
  ["1 + 0,5*x", {}, /decimals take a point/],
  ["1 + x/0", {}, /it is Infinity at/],
  ["1 + y", {}, /"y" is unknown/],
  ["process.exit(1)", {}, /cannot be read/],
  ["x - 1", {}, /positive and rising, but it is -1/],
  ["1/x", { train: 9, horizon: 9 }, /it falls at/],
  ["log(x - 1)", {}, /no value at/],
  ["3", { train: 9, horizon: 9 }, /constant/],
  ["1 + sqrt(x)", { train: 9 }, /no finite threshold.*'horizon'/],
  ["1 + x/log(3 + x)", { limit: true }, /no finite threshold/],
  ["sqrt(x*(1+x))", {}, /no finite threshold.*'train'/],
  ["sqrt(x)", { limit: true, horizonRatio: 50 }, /no finite threshold.*'train'/],
  ["min(9*sqrt(x), 1 + x)", { limit: true }, /no finite threshold.*'train'/],
  ["x", { limit: true }, /no finite threshold.*'train'/],
  ["1e20*(1 + x)", {}, /too large/],
  ["1 + x", { gamma: 0 }, /give one/],
])("%s with %j is refused", (boundary, options, cause) => {
  expect(() => criticalRun({ functional: "page", alpha: 0.05, boundary, ...options })).toThrow(cause);
});

onEachBackend((backend) => {
  // P(χ²₃ > a) is α, by R's qchisq.
  test.each([
    [7.814728, 0.05],
    [44.84128, 1e-9],
  ])("the boundary of Chu, Stinchcombe and White with a = %d gives 1", async (a, alpha) => {
    const { cells } = await criticalValues({
      functional: "cusum",
      boundary: chu(a),
      alpha,
      limit: true,
      backend,
      paths: 4e4,
    });
    expectAgreement(cells[0], exactly(1), 0);
    expect(cells[0].standardError).toBeLessThan(0.003);
  });
});

test("a straight line that falls in t has the chance that Bachelier and Lévy give", async () => {
  // b = 3 + x is the line 3 − 2t, and W passes it by t = 1 with the chance Φ(−1) + e¹² Φ(−5).
  const request = { functional: "cusum-one-sided", boundary: "3 + x", statistic: 1, limit: true } as const;
  expectAgreement((await pValues({ ...request, ...CPU })).cells[0], exactly(0.1586553 + 0.0466539), 0);
});

test("a boundary that soars ends the monitoring as a horizon does", async () => {
  const request = { functional: "cusum", alpha: 0.05, limit: true, ...CPU } as const;
  const { cells } = await criticalValues({ ...request, boundary: "1 + x + exp(1e6*(x - 1))" });
  expectAgreement(cells[0], exactly(exactCriticalValue("cusum", 0.05, 1)), 0.001);
});

test.skipIf(isQuick).each(["x^0.3 + x^2", "1 + sqrt(x)", "max(30*sqrt(x), x^2/10)"])(
  "segments follow %s as every point does",
  async (boundary) => {
    const request = {
      functional: ["page", "range"],
      boundary,
      alpha: 0.2,
      train: 10,
      horizon: 1100,
      ...CPU,
    } as const;
    const [bridge, scan] = [
      await criticalValues(request),
      await criticalValues({ ...request, method: "scan", paths: 4e4 }),
    ];
    for (const [n, cell] of bridge.cells.entries()) expectAgreement(cell, scan.cells[n], 0);
  },
);

test("γ = ½ is its formula, and needs a finite sample", async () => {
  const request = { functional: "page", alpha: 0.05, train: 30, horizon: 100, ...CPU, paths: 2e4 } as const;
  const [power, formula] = [
    await criticalValues({ ...request, gamma: 0.5 }),
    await criticalValues({ ...request, boundary: "sqrt(x*(1+x))" }),
  ];
  expect(power.cells[0].value).toBeCloseTo(formula.cells[0].value, 4);
  expect(() => criticalRun({ ...request, gamma: 0.5, horizon: undefined })).toThrow(/'horizon'/);
  expect(() => criticalRun({ functional: "page", alpha: 0.05, gamma: 0.5 })).toThrow(/'train' and 'horizon'/);
});

test("a monitor with that boundary stops where strucchange does", () => {
  const rows = readReference("strucchange-stops.csv");
  expect(rows.filter(({ stop }) => stop !== null).length).toBeGreaterThan(15);
  for (const { file, y, x, train, a, stop } of rows) {
    const [names, ...cells] = readFileSync(projectPath(`examples/${file}.csv`), "utf8")
      .trim()
      .split("\n")
      .map((line) => line.split(","));
    const ys = cells.map((row) => Number(row[names.indexOf(y)]));
    const xs = cells.map((row) => (x === null ? [] : [Number(row[names.indexOf(x)])]));
    const trained = Monitor.train(
      { y: ys.slice(0, train), x: xs.slice(0, train) },
      { detector: "cusum", boundary: chu(a), critical: 1 },
    );
    for (let row = train; row < ys.length; row++) trained.push(ys[row], xs[row]);
    expect(trained.results[0].stop, `${y} ${train} ${a}`).toBe(stop);
  }
});

test("a state keeps its formula", async () => {
  const state = ["--state", join(scratch(), "state.json")];
  const flags = ["--detector", "cusum", "--boundary", chu(7.8147)];
  const whole = await cliJson([...NILE, ...flags]);
  expect(whole.settings).toMatchObject({ gamma: null, boundary: chu(7.8147) });
  const [result] = whole.series[0].results;
  expectAgreement({ value: result.critical, standardError: result.criticalStandardError }, exactly(1), 0);

  await cli([...NILE, ...flags, ...state, "--to", "1899"]);
  await expectRefusal([...NILE, ...state, "--boundary", "1+x"], /was saved with/);
  expect((await cliJson([...NILE, ...state])).series[0].results).toEqual([result]);
});

test("a monitor's boundary with no limit is calibrated", async () => {
  const { settings, series } = await cliJson([...NILE, "--gamma", "0.5", "--horizon", "75"]);
  expect(settings.critical).toBe("calibrated");
  expect(series[0].results[0].stop).not.toBeNull();
  await expectRefusal([...NILE, "--gamma", "0.5"], /--horizon/);
  await expectRefusal(
    [...NILE, "--boundary", "sqrt(x*(1+x))", "--critical", "asymptotic"],
    /--critical calibrated/,
  );
  expect(() => Monitor.train({ y: [1, 3, 2, 5] }, { boundary: "1 - x", critical: 1 })).toThrow(/rising/);
});

test("the calibration kernel takes a formula as it takes its γ", async () => {
  const data = { y: new Float64Array(30) };
  const design = { variance: "bartlett", critical: "calibrated", horizon: 40 } as const;
  const [power, formula] = [
    await monitorThresholds(data, { ...design, gamma: 0 }),
    await monitorThresholds(data, { ...design, boundary: "100*(1 + x)" }),
  ];
  expect(100 * formula.critical("page", "plain")).toBeCloseTo(power.critical("page", "plain"), 3);
});

test.each([
  [{ boundary: "1 + sqrt(x)" }, "calibrated"],
  [{ gamma: 0.5 }, "calibrated"],
  [{ boundary: chu(7.8147), train: 400 }, "asymptotic"],
])("a study with %j keeps its rate on the kernels, and the monitor agrees", async (choice, critical) => {
  const design = {
    train: 40,
    horizon: 120,
    regressors: "none",
    detector: "cusum",
    residuals: "plain",
    ...choice,
  } as const;
  const result = await study({ ...design, backend: "cpu", paths: 10_000 });
  const [{ rejectionRate: rate, standardError }] = result.cells;
  expect(result.critical).toBe(critical);
  // An open-ended threshold is cautious for a short horizon.
  if (critical === "calibrated") expectAgreement({ value: rate, standardError }, exactly(0.05), 0);
  else expect(rate).toBeLessThan(0.05);

  const few = { ...design, critical: 0.5 * result.cells[0].critical, paths: 100 };
  const [kernels, monitor] = [
    await study({ ...few, backend: "cpu" }),
    await study({ ...few, backend: "reference" }),
  ];
  expect(kernels.cells[0].rejectionRate).toBeGreaterThan(0.1);
  expect(kernels.cells[0].rejectionRate).toBe(monitor.cells[0].rejectionRate);
});
