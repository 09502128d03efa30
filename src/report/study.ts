import { OFF_KERNELS } from "../engine/jobs/job.ts";
import { PAPER_PROCESS } from "../model/design.ts";
import { DIAGNOSTIC_KINDS } from "../monitor/diagnostics/diagnostic.ts";
import type { DelaySummary } from "../study/delays.ts";
import type { StudyCell, StudyResult } from "../study/results.ts";
import { type Field, groupsOf, tableOf } from "./fields.ts";
import {
  alphaText,
  changeScale,
  delayText,
  describeChanges,
  describeThresholds,
  FIVE,
  gammaText,
  printedDelay,
  printedSize,
  thresholdText,
} from "./study-cells.ts";
import { changeTables, sizeTable } from "./study-latex.ts";
import { likeReport } from "./study-like.ts";
import type { CsvRecord, Report, Table } from "./table.ts";
import { describeBoundary, describeRun, grouped, runFields } from "./wording.ts";

const rate = (value: number): string => value.toFixed(4);

const WHO: Field<StudyCell>[] = [
  ["detector", (cell) => cell.detector, "left"],
  ["residuals", (cell) => cell.residuals, "left"],
  ["m", (cell) => String(cell.train)],
  ["γ", gammaText, "left"],
  ["α", alphaText, "left"],
];

const CHANGE_AT: Field<StudyCell> = ["k*", (cell) => String(cell.changeAt)];

const SIZE: Field<StudyCell>[] = [
  ...WHO,
  ["horizon", (cell) => String(cell.horizon)],
  ["threshold", (cell) => thresholdText(cell, 4)],
  ["size", (cell) => rate(cell.rejectionRate)],
  ["s.e.", (cell) => rate(cell.standardError)],
  ["paper", (cell) => printedSize(cell)?.toFixed(4)],
];

const DELAY: Field<StudyCell>[] = [
  ["early", (cell) => rate(cell.falseAlarmRate)],
  ["power", (cell) => cell.power?.toFixed(4)],
  ["censored", (cell) => String(cell.censored)],
  ...FIVE.map((name): Field<StudyCell> => [name, (cell) => delayText(cell, name)]),
  ["s.e.", (cell) => cell.delay?.standardErrors.median?.toFixed(1)],
  [
    "paper",
    (cell) => (cell.paper ? FIVE.map((name) => printedDelay(cell)?.[name]).join(" ") : undefined),
    "left",
  ],
];

function paperTableOf({ changeAt, train, residuals, alternative }: StudyCell): string {
  if (changeAt === null) return `Empirical sizes, ${residuals} residuals`;
  if (alternative === "H2") return "Delays under H2, at α = 0.1";
  return `Delays under H1 with k* = ${changeAt === 1 ? "1" : changeAt === train ? "m" : "5m"}, at α = 0.1`;
}

function ownTables({ cells, critical }: StudyResult): Table[] {
  const changes = changeScale(cells);
  const delay: Field<StudyCell>[] = [
    ...WHO,
    CHANGE_AT,
    ["change", (cell) => (changes.count > 1 ? changes.text(cell) : undefined)],
    ["threshold", (cell) => (critical === "size-adjusted" ? thresholdText(cell, 4) : undefined)],
    ...DELAY,
  ];
  const titleOf = (cell: StudyCell): string =>
    cell.changeAt === null ? "Empirical sizes" : `Delays, up to a horizon of ${grouped(cell.horizon)}`;
  return groupsOf(cells, titleOf).map(([title, own]) => {
    if (own[0].changeAt === null) return tableOf(title, own, SIZE);
    // A detector's curve is easiest to read with its changes one under the other.
    const curves = groupsOf(own, (cell) => [...WHO, CHANGE_AT].map(([, text]) => text(cell)).join());
    return tableOf(
      title,
      curves.flatMap(([, curve]) => curve),
      delay,
    );
  });
}

/** The cells of each table that Fremdt prints. */
function printedTables(cells: StudyCell[]): [title: string, cells: StudyCell[]][] {
  return groupsOf(
    cells.filter((cell) => cell.paper !== null),
    paperTableOf,
  );
}

function paperTable([title, cells]: [string, StudyCell[]]): Table {
  // The paper's delay tables are wide, and these two columns would say nothing there.
  const delay = [...WHO, CHANGE_AT, ...DELAY].filter(([heading]) => !["α", "power"].includes(heading));
  return tableOf(title, cells, cells[0].changeAt === null ? SIZE : delay);
}

/** `design` is the sentences that every caption holds. */
function latexTables(result: StudyResult, design: string): Table[] {
  const { cells } = result;
  const printed = printedTables(cells);
  if (printed.length === 0)
    return cells[0].change ? changeTables(cells, result, design) : [sizeTable(cells, result, design)];
  return printed.map(([title, own], index) => {
    if (own[0].changeAt === null) return sizeTable(own, result, design, `sizes-${own[0].residuals}`);
    const caption = `From monitored row 𝑘∗ on, ${describeChanges(own)}. ${design}`;
    return { ...paperTable([title, own]), caption, label: `tab:delays-${index - 1}` };
  });
}

function diagnosticsTable({ cells, offKernels }: StudyResult): Table[] {
  if (offKernels !== OFF_KERNELS.diagnostics) return [];
  // They look at the training rows and the regressors, so all cells of one length and horizon agree.
  const designs = groupsOf(cells, ({ train, horizon }) => `${train} ${horizon}`).map(([, [first]]) => first);
  const kinds = ["any", ...DIAGNOSTIC_KINDS] as const;
  const fields: Field<StudyCell>[] = [
    ["m", (cell) => String(cell.train)],
    ["horizon", (cell) => String(cell.horizon)],
    ...kinds.map((kind): Field<StudyCell> => [kind, (cell) => cell.diagnostics?.[kind].toFixed(4)]),
  ];
  return [tableOf("How often the diagnostics fire", designs, fields)];
}

function describeData({
  garch,
  errorVariance,
  errors,
  process = PAPER_PROCESS,
}: StudyResult["model"]): string {
  const { period, errorAr, errorMa, errorGarch, outliers, noise, spreadChange } = process;
  const names = {
    garch: `GARCH(${garch.join(", ")})`,
    gaussian: "Gaussian",
    walk: "random-walk",
    trend: "trend",
    season: `${period}-row season`,
    harmonic: `${period}-row harmonic`,
  };
  const regressors = process.regressors.map((kind) => names[kind]);
  const distribution =
    errors.kind === "t"
      ? `Student t(${errors.df})`
      : errors.kind === "ar1"
        ? `AR(1) (${errors.phi})`
        : errors.kind === "gaussian"
          ? "Gaussian"
          : errors.kind;
  const features = [
    errorAr.length > 0 && `AR(${errorAr.join(", ")})`,
    errorMa.length > 0 && `MA(${errorMa.join(", ")})`,
    errorGarch && `GARCH(${errorGarch.join(", ")})`,
    outliers && `a fraction ${outliers[0]} of outliers ${outliers[1]} times as large`,
    noise > 0 && `white noise of ${noise} times their variance`,
    spreadChange !== 1 && `a standard deviation that the change multiplies by ${spreadChange}`,
  ].filter(Boolean);
  const tail = features.length > 0 ? ` with ${features.join(" and ")}` : "";
  const named = regressors.join(" and ").replace(/^./, (first) => first.toUpperCase());
  return `${named || "No"} regressor${regressors.length > 1 ? "s" : ""}, ${distribution} errors of variance ${errorVariance}${tail}`;
}

function describeModel(result: StudyResult): string[] {
  const { boundary } = result;
  return [
    ...describeDesign(result),
    ...(boundary === undefined ? [] : [`The detectors have the ${describeBoundary(0, boundary)}.`]),
  ];
}

function describeDesign({ model, monitor, cells }: StudyResult): string[] {
  const scale = cells[0].lags === null ? (monitor?.variance ?? "plain") : "Bartlett";
  if (!monitor) return [`${describeData(model)}, ${scale} scale.`];
  const clipping =
    monitor.clip === null
      ? "no clipping"
      : monitor.clip === "auto"
        ? "clipping"
        : `clipping at ${monitor.clip}`;
  const lags = model.process?.ar ? `${model.process.ar} of the response's lags, ` : "";
  const cosines = monitor.cosines ? ` of ${monitor.cosines} cosines` : "";
  return [
    `${describeData(model)}.`,
    `The monitor has ${lags}a ${monitor.fit} fit, ${clipping} and the ${scale} scale${cosines}.`,
  ];
}

function recordOf(cell: StudyCell): CsvRecord {
  const { change, interval, delay, paper: _, diagnostics, ...plain } = cell;
  const five = (prefix: string, summary: Omit<DelaySummary, "standardErrors"> | null): CsvRecord =>
    Object.fromEntries(
      FIVE.map((name) => [`${prefix}${name[0].toUpperCase()}${name.slice(1)}`, summary?.[name] ?? null]),
    );
  return {
    ...plain,
    lower: interval[0],
    upper: interval[1],
    ...five("delay", delay),
    delayMedianStandardError: delay?.standardErrors.median ?? null,
    paperSize: printedSize(cell),
    ...five("paper", printedDelay(cell)),
    ...(diagnostics && { diagnosticRate: diagnostics.any }),
  };
}

export function studyReport(result: StudyResult): Report {
  const { run, critical, cells } = result;
  const printed = printedTables(cells);
  const model = describeModel(result);
  const changes = printed.length > 0 ? null : describeChanges(cells);
  const notes = [
    ...model,
    ...(changes ? [`From row k* on, ${changes}.`] : []),
    `Thresholds: ${critical}.`,
    describeRun(run, "replications"),
  ];
  const design = `${model.join(" ")} ${grouped(run.paths)} replications, with ${describeThresholds(critical)}.`;
  const stated = notes.length - 1;
  const route = result.offKernels
    ? [`Run through the library's own Monitor, which is much slower than the kernels: ${result.offKernels}.`]
    : [];
  notes.push(...route);
  if (cells.some((cell) => cell.delay)) {
    notes.push(
      "early: the fraction of false alarms before the change. Of the other runs, power is the fraction that detect it, and censored the number that never do. Their delay is τ − k* + 1, and s.e. is the median's.",
    );
  }
  if (cells.some((cell) => cell.paper)) {
    notes.push(
      "paper: Fremdt's figures, from 5,000 replications. His maxima of 2200, 3000 and 7000 stand for no alarm.",
    );
  }
  const records = cells.map((cell) => ({
    ...recordOf(cell),
    gamma: Number.isNaN(cell.gamma) ? null : cell.gamma,
    alpha: Number.isNaN(cell.alpha) ? null : cell.alpha,
    thresholds: critical,
    ...runFields(run),
    changeIntercept: cell.change?.[0] ?? null,
    changeSlope: cell.change?.[1] ?? null,
    boundary: result.boundary ?? null,
  }));
  const diagnostics = diagnosticsTable(result);
  if (result.like) {
    const { summary, tables, notes } = likeReport({ ...result, like: result.like });
    return {
      json: result,
      records,
      summary,
      tables: [...tables, ...diagnostics],
      notes: [...notes, ...route],
    };
  }
  return {
    json: result,
    records,
    tables: [...(printed.length > 0 ? printed.map(paperTable) : ownTables(result)), ...diagnostics],
    notes,
    latex: {
      tables: [...latexTables(result, design), ...diagnostics],
      // The captions have said the rest.
      notes: notes.slice(stated, printed.length > 0 ? undefined : stated + 1),
    },
  };
}
