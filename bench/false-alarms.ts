// The tables of docs/which-monitor.md: every monitor on every kind of data, each cell one `study`.
// `npx tsx bench/false-alarms.ts [all|sizes|exact|delays|diagnostics] [replications]`, after a build.
import { type StudyCell, type StudyOptions, study } from "page-cusum";

const [part = "all", replications = "10000"] = process.argv.slice(2);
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
  "level + 30 sd": { change: [30, 0] },
  "level + 1 sd, t3": { change: [1, 0], ...T3 },
  "level + 2 sd, AR(0.6)": { change: [2, 0], ...AR },
  "level + 5 sd, AR(0.6), `--ar 1`": { change: [5, 0], ...AR, ar: 1 },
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

const BOTH: StudyOptions = { robust: true, detector: ["page", "multiscale"] };

const find = (cells: StudyCell[], detector: string, residuals: string): StudyCell | undefined =>
  cells.find((cell) => cell.detector === detector && cell.residuals === residuals);

const SIZE_HEADINGS = [
  "paper",
  "recursive",
  "robust",
  "multiscale",
  "squared",
  "spread",
  "multiscale spread",
  "slopes",
  "robust, m = 100",
  "spread, m = 100",
];

/** In the order of `SIZE_HEADINGS`; `slopes` is missing where there is no regressor. */
async function everySize(data: StudyOptions): Promise<(StudyCell | undefined)[]> {
  const [paper, squared] = await cellsFor(data, {});
  const [recursive] = await cellsFor(data, { fit: "recursive", residuals: "plain" });
  const residuals = data.regressors ? (["plain", "absolute", "slopes"] as const) : undefined;
  const robust = await cellsFor(data, { ...BOTH, residuals });
  const pair = (kind: string): (StudyCell | undefined)[] => [
    find(robust, "page", kind),
    find(robust, "multiscale", kind),
  ];
  const short = await cellsFor(data, { robust: true, train: 100 });
  return [
    paper,
    recursive,
    ...pair("plain"),
    squared,
    ...pair("absolute"),
    find(robust, "page", "slopes"),
    ...short,
  ];
}

const DELAY_HEADINGS = ["early", "late"].flatMap((when) =>
  ["paper", "robust", "multiscale"].map((name) => `${name}, ${when}`),
);

/** The three monitors, each on the kind of residual that is meant for this change. */
async function everyDelay(change: StudyOptions, when: StudyOptions): Promise<(StudyCell | undefined)[]> {
  const hasSlope = change.regressors === "gaussian";
  const [usual, robust] = change.spreadChange
    ? (["squared", "absolute"] as const)
    : hasSlope
      ? (["slopes", "slopes"] as const)
      : (["plain", "plain"] as const);
  // As the command does for a model with terms.
  const fit = change.ar || change.regressors === "trend" ? "recursive" : "fixed";
  const [paper] = await cellsFor(change, { ...when, fit, residuals: usual });
  const cells = await cellsFor(change, { ...when, ...BOTH, residuals: robust });
  return [paper, find(cells, "page", robust), find(cells, "multiscale", robust)];
}

/** The median delay, and the power where it falls short of 100 %. */
function describeDelay(cell: StudyCell | undefined): string {
  const power = Math.round(100 * (cell?.power ?? 0));
  return `${cell?.delay?.median?.toLocaleString("en") ?? "–"}${power < 100 ? ` (${power})` : ""}`;
}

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
    printTable(["Data", ...SIZE_HEADINGS], DATA, async (data) =>
      (await everySize(data)).map((cell) => percent(cell?.rejectionRate)),
    ),
  exact: () =>
    printTable(["Regressors", "m = 30", "m = 250"], NONSTATIONARY, async (data) => {
      const paths = 5 * Number(replications);
      const cells = await cellsFor(data, { fit: "recursive", residuals: "plain", train: [30, 250], paths });
      return cells.map(({ rejectionRate }) => (100 * rejectionRate).toFixed(2));
    }),
  delays: () =>
    printTable(["Change", ...DELAY_HEADINGS], CHANGES, async (change) => {
      const early = await everyDelay(change, { changeAt: 125 });
      const late = await everyDelay(change, { changeAt: 10_001, paths: Math.ceil(Number(replications) / 5) });
      return [...early, ...late].map(describeDelay);
    }),
  diagnostics: () =>
    printTable(["Data and options", "any diagnostic"], DIAGNOSED, async (data) => {
      const [{ diagnostics }] = await cellsFor(data, { train: 200, diagnostics: true });
      return [percent(diagnostics?.any)];
    }),
};

for (const [name, print] of Object.entries(PARTS)) if (part === "all" || part === name) await print();
