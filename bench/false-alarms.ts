// The tables of docs/which-monitor.md: every monitor on every kind of data, each cell one `study`.
// `npx tsx bench/false-alarms.ts [sizes|exact|delays|diagnostics] [replications]`, after a build.
import { type StudyCell, type StudyOptions, study } from "page-cusum";

const [part, replications = "10000"] = process.argv.slice(2);
const COMMON: StudyOptions = {
  detector: "page",
  errorVariance: 1,
  backend: "cpu",
  paths: Number(replications),
};

const T3: StudyOptions = { errors: "t", df: 3 };
const AR: StudyOptions = { errorAr: 0.6 };

const DATA: Record<string, StudyOptions> = {
  Gaussian: {},
  "AR(0.3)": { errorAr: 0.3 },
  "AR(0.6)": AR,
  "AR(0.9)": { errorAr: 0.9 },
  "AR(−0.5)": { errorAr: -0.5 },
  "MA(0.8)": { errorMa: 0.8 },
  "AR(0.9) + noise": { errorAr: 0.9, noise: 1 },
  t3: T3,
  t5: { errors: "t", df: 5 },
  exponential: { errors: "exponential" },
  "2 % outliers": { outliers: [0.02, 10] },
  "GARCH(0.1, 0.85)": { errorGarch: [0.1, 0.85] },
  "AR(0.6), t4": { ...AR, errors: "t", df: 4 },
  "stationary x": { regressors: "gaussian" },
  "stationary x, AR(0.6)": { regressors: "gaussian", ...AR },
  "stationary x, t3": { regressors: "gaussian", ...T3 },
  trend: { regressors: "trend" },
  "trend, AR(0.6)": { regressors: "trend", ...AR },
  "trend, t3": { regressors: "trend", ...T3 },
  "random-walk x": { regressors: "walk" },
  "random-walk x, AR(0.6)": { regressors: "walk", ...AR },
  "season + trend, AR(0.3)": { regressors: ["harmonic", "trend"], errorAr: 0.3 },
};

const NONSTATIONARY: Record<string, StudyOptions> = {
  "A trend": { regressors: "trend" },
  "A random walk": { regressors: "walk" },
  "Eleven seasonal dummies": { regressors: "season" },
  "All three": { regressors: ["trend", "walk", "season"] },
};

const CHANGES: Record<string, StudyOptions> = {
  "level + 1 sd": { change: [1, 0] },
  "level + 5 sd": { change: [5, 0] },
  "level + 1 sd, t3": { change: [1, 0], ...T3 },
  "level + 2 sd, AR(0.6)": { change: [2, 0], ...AR },
  "level + 2 sd, trend": { change: [2, 0], regressors: "trend" },
  "sd doubles": { spreadChange: 2 },
  "sd halves": { spreadChange: 0.5 },
  "slope + 1": { change: [0, 1], regressors: "gaussian" },
};

const DIAGNOSED: Record<string, StudyOptions> = {
  "Gaussian, defaults": { regressors: "gaussian", residuals: "plain" },
  "Gaussian, plain and squared": { regressors: "gaussian" },
  "Gaussian, robust, all three kinds": {
    regressors: "gaussian",
    robust: true,
    residuals: ["plain", "absolute", "slopes"],
  },
  "AR(0.6), robust": { ...AR, robust: true, residuals: "plain" },
  "AR(0.4), defaults": { errorAr: 0.4, residuals: "plain" },
  "trend, defaults": { regressors: "trend", residuals: "plain" },
  "random-walk x, defaults": { regressors: "walk", residuals: "plain" },
  "t4, squared": { errors: "t", df: 4, residuals: "squared" },
  "GARCH(0.1, 0.85), squared": { errorGarch: [0.1, 0.85], residuals: "squared" },
  "AR(0.9) + noise, robust": { errorAr: 0.9, noise: 1, robust: true, residuals: "plain" },
};

async function cellsFor(data: StudyOptions, monitor: StudyOptions): Promise<StudyCell[]> {
  return (await study({ ...COMMON, regressors: "none", train: 250, ...data, ...monitor })).cells;
}

/** In the order of `MONITORS`; `slopes` is missing where there is no regressor. */
async function everyMonitor(data: StudyOptions): Promise<(StudyCell | undefined)[]> {
  const [paper, squared] = await cellsFor(data, {});
  const [recursive] = await cellsFor(data, { fit: "recursive", residuals: "plain" });
  const kinds = data.regressors ? (["plain", "absolute", "slopes"] as const) : undefined;
  const [robust, spread, slopes] = await cellsFor(data, { robust: true, residuals: kinds });
  return [paper, recursive, robust, squared, spread, slopes];
}

const MONITORS = ["paper", "recursive", "robust", "squared", "spread", "slopes"];
const percent = (rate: number | undefined): string => (rate === undefined ? "" : (100 * rate).toFixed(1));

async function printTable(
  headings: string[],
  rows: Record<string, StudyOptions>,
  measure: (data: StudyOptions) => Promise<string[]>,
): Promise<void> {
  console.log(
    `\n| ${headings.join(" | ")} |\n|${headings.map((_, n) => (n > 0 ? " --: |" : " --- |")).join("")}`,
  );
  for (const [name, data] of Object.entries(rows))
    console.log(`| ${[name, ...(await measure(data))].join(" | ")} |`);
}

const PARTS: Record<string, () => Promise<void>> = {
  sizes: () =>
    printTable(["Data", ...MONITORS, "robust, m = 100", "spread, m = 100"], DATA, async (data) => {
      const cells = [...(await everyMonitor(data)), ...(await cellsFor(data, { robust: true, train: 100 }))];
      return cells.map((cell) => percent(cell?.rejectionRate));
    }),
  exact: () =>
    printTable(["Regressors", "m = 30", "m = 250"], NONSTATIONARY, async (data) => {
      const paths = 5 * Number(replications);
      const cells = await cellsFor(data, { fit: "recursive", residuals: "plain", train: [30, 250], paths });
      return cells.map(({ rejectionRate }) => (100 * rejectionRate).toFixed(2));
    }),
  delays: () =>
    printTable(["Change", ...MONITORS], CHANGES, async (data) => {
      const cells = await everyMonitor({ ...data, changeAt: 125, horizon: 1250 });
      return cells.map((cell) => (cell ? String(cell.delay?.median ?? "–") : ""));
    }),
  diagnostics: () =>
    printTable(["Data and options", "any diagnostic"], DIAGNOSED, async (data) => {
      const [{ diagnostics }] = await cellsFor(data, { train: 200, diagnostics: true });
      return [percent(diagnostics?.any)];
    }),
};

for (const [name, print] of Object.entries(PARTS)) if (part === undefined || part === name) await print();
