// A study of one's own file, in sentences and in the response's units.
import { counted, quoted } from "../base/wording.ts";
import type { LikeSummary } from "../engine/runs/run.ts";
import { RESIDUAL_KINDS } from "../model/residuals.ts";
import type { StudyCell, StudyResult } from "../study/results.ts";
import { distinct, type Field, groupsOf, tableOf } from "./fields.ts";
import { withFlags } from "./flags.ts";
import { delayText, describeThresholds, percent } from "./study-cells.ts";
import type { Report } from "./table.ts";
import { describeRun, grouped, significant } from "./wording.ts";

export type LikeResult = StudyResult & { like: LikeSummary };

/** A rate holds if it is at most this multiple of α. */
const TOLERANCE = 1.5;

/** A change counts as found if this fraction of runs find it. */
const USUALLY = 0.8;

/** So many false alarms make any power look better than it is. */
const MANY = 0.2;

const ofRuns = (rate: number): string =>
  `${rate > 0.095 && rate < 0.995 ? Math.round(100 * rate) : significant(100 * rate, 2)} % of runs`;
const amount = (value: number): string => significant(value, 3);

/** The response as modelled. */
export function describeResponse({ response, transform }: LikeSummary): string {
  const name = quoted(response);
  const names = {
    log: `log ${name}`,
    diff: `the differences of ${name}`,
    "log-diff": `the differences of log ${name}`,
  };
  return transform === null ? name : names[transform];
}

function describeChange({ like, model }: LikeResult, { change, sds }: StudyCell): string {
  const [shift, slope] = change ?? [0, 0];
  const spread = model.process?.spreadChange ?? 1;
  const size = Math.abs(sds ?? 0);
  const deviations = `${amount(size)} standard deviation${amount(size) === "1" ? "" : "s"}`;
  const parts = [
    shift !== 0 && `a lasting ${shift > 0 ? "rise" : "fall"} of ${amount(Math.abs(shift))} (${deviations})`,
    slope !== 0 && `a move of ${amount(slope)} in the slope of ${quoted(like.regressors[0])}`,
    spread !== 1 && `a spread ${spread} times as large`,
  ];
  return parts.filter(Boolean).join(" with ") || "a change of 0";
}

function sentenceOnRate({ critical, monitor }: LikeResult, cell: StudyCell): string {
  const { rejectionRate: rate, alpha, horizon } = cell;
  const found = `With no change, ${ofRuns(rate)} raise a false alarm within ${grouped(horizon)} rows`;
  if (typeof critical === "number") return `${found}.`;
  if (critical === "size-adjusted")
    return `${found}, at the threshold that suits these data. To use it, give monitor ${withFlags(`'critical: ${significant(cell.critical, 4)}' 'horizon: ${horizon}'`)}.`;
  const promised = `the ${significant(100 * alpha, 3)} % asked for`;
  if (rate <= TOLERANCE * alpha)
    return `${found}, so ${promised} ${rate > 1.1 * alpha ? "nearly holds" : "holds"}.`;
  if (cell.interval[0] <= alpha)
    return `${found}. ${withFlags(`More 'paths' would show whether ${promised} holds.`)}`;
  const robust = cell.residuals === "squared" ? "'robust' 'residuals: absolute'" : "'robust'";
  return `${found}, so ${promised} does not hold. ${withFlags(`Try ${monitor?.variance === "cosine" ? "a longer 'train'" : robust}, or 'critical: size-adjusted'.`)}`;
}

/** On the first change that is usually found, or else the last. */
function sentenceOnPower(result: LikeResult, cells: StudyCell[]): string {
  const size = ({ change }: StudyCell): number => Math.hypot(...(change ?? []));
  const ordered = cells.toSorted((a, b) => size(a) - size(b));
  const cell = ordered.find(({ power }) => Number(power) >= USUALLY) ?? ordered[ordered.length - 1];
  const change = `${describeChange(result, cell)} from monitored row ${grouped(cell.changeAt ?? 1)} on`;
  if (cell.power === null) return `Every run raises a false alarm before ${change}.`;
  const median = cell.delay?.median;
  const when = median ? `, after a median of ${counted(median, "row")}` : "";
  const found = `is found in ${cell.power < USUALLY ? "only " : ""}${ofRuns(cell.power)}${when}.`;
  return `${change[0].toUpperCase()}${change.slice(1)} ${found}`;
}

/** A shift of the level is not what the monitors of a spread or a slope look for. */
function sentencesOnChanges(result: LikeResult, cells: StudyCell[]): string[] {
  const changed = cells.filter(({ change }) => change);
  const { subject } = RESIDUAL_KINDS[cells[0].residuals];
  if (subject === "spread" && result.model.process?.spreadChange === 1)
    return [withFlags("To see what it would find, give 'spreadChange'.")];
  if (subject === "slope" && changed.every(({ change }) => change?.[1] === 0))
    return [withFlags("To see what it would find, move the slope, as with 'change: 0,1'.")];
  const sentences = groupsOf(changed, ({ changeAt }) => changeAt).map(([, own]) =>
    sentenceOnPower(result, own),
  );
  const isFlattered = cells.some(({ change, rejectionRate }) => !change && rejectionRate > MANY);
  return isFlattered
    ? [...sentences, "Many of those runs would have raised an alarm without it."]
    : sentences;
}

function summarise(result: LikeResult): string[] {
  const monitors = groupsOf(
    result.cells,
    ({ detector, residuals }) => `${detector} on the ${RESIDUAL_KINDS[residuals].subject} (${residuals})`,
  );
  const lines = monitors.flatMap(([name, cells]) => {
    const sentences = [
      ...cells.filter(({ change }) => !change).map((cell) => sentenceOnRate(result, cell)),
      ...sentencesOnChanges(result, cells),
    ];
    return monitors.length > 1 ? [`${name}: ${sentences.join(" ")}`] : sentences;
  });
  return [
    `On simulated series like ${describeResponse(result.like)}, trained on ${grouped(result.like.trainingRows)} rows:`,
    ...lines,
  ];
}

function fieldsOf({ cells, like }: LikeResult): Field<StudyCell>[] {
  const ifVaried = (text: (cell: StudyCell) => string | undefined) => {
    const varies = distinct(cells.flatMap((cell) => text(cell) ?? [])).length > 1;
    return (cell: StudyCell): string | undefined => (varies ? text(cell) : undefined);
  };
  const ifChanged =
    (text: (cell: StudyCell, change: [number, number]) => string | undefined) =>
    (cell: StudyCell): string | undefined =>
      cell.change ? text(cell, cell.change) : undefined;
  const isLate = cells.some(({ changeAt }) => Number(changeAt) > 1);
  const movesSlope = cells.some(({ change }) => change?.[1]);
  return [
    ["detector", ifVaried((cell) => cell.detector), "left"],
    ["residuals", ifVaried((cell) => cell.residuals), "left"],
    ["shift", ({ change }) => (change ? amount(change[0]) : "none")],
    [
      "as a factor",
      ifChanged((_, [shift]) => (like.transform === "log" ? significant(Math.exp(shift), 4) : undefined)),
    ],
    ["in s.d.", ifChanged(({ sds }) => amount(sds ?? 0))],
    ["slope", ifChanged((_, [, slope]) => (movesSlope ? amount(slope) : undefined))],
    ["from row", ifChanged(({ changeAt }) => (isLate ? String(changeAt) : undefined))],
    ["earlier alarm, %", ifChanged(({ falseAlarmRate }) => (isLate ? percent(falseAlarmRate) : undefined))],
    [
      "alarm, %",
      ({ change, power, rejectionRate }) =>
        change ? (power === null ? "" : percent(power)) : percent(rejectionRate),
    ],
    ["median delay", ifChanged((cell) => delayText(cell, "median"))],
    ["quartiles", ifChanged((cell) => `${delayText(cell, "q1")}, ${delayText(cell, "q3")}`)],
  ];
}

function describeData({ like, cells }: LikeResult): string {
  const { ar, sd, regressors, trainingRows, fileRows } = like;
  const memory =
    ar.length === 0
      ? "are independent, since the training residuals show no clear autocorrelation, and are resampled from those"
      : `follow an autoregression fitted to the training residuals (${ar.map((phi) => phi.toFixed(2)).join(", ")}), whose innovations are resampled`;
  const isExtended = trainingRows + cells[0].horizon > fileRows;
  const kept = `The regressors are the file's own${isExtended ? `; after its ${grouped(fileRows)} rows they repeat${regressors.includes("trend") ? ", and the trend goes on" : ""}` : ""}. `;
  const slopes = cells.some(({ residuals }) => residuals === "slopes") && regressors.length > 1;
  return `${regressors.length > 0 ? kept : ""}The errors have a standard deviation of ${amount(sd)}. They ${memory}.${slopes ? ` Of the slopes, only that of ${quoted(regressors[0])} is studied.` : ""}`;
}

function describeLimits({ like: { trainingRows, ar } }: LikeResult): string {
  // Twice the standard error of an AR(1) coefficient.
  const margin = 2 * Math.sqrt(Math.max(1 - (ar.length === 1 ? ar[0] ** 2 : 0), 0) / trainingRows);
  return `This study cannot know what the training rows do not show: rarer outliers, slower swings, or spells of higher spread. ${grouped(trainingRows)} rows fix an autocorrelation only to about ±${significant(margin, 1)}, and more of it can mean more false alarms.`;
}

export function likeReport(result: LikeResult): Pick<Report, "summary" | "tables" | "notes"> {
  const { cells, critical, run, like } = result;
  const ordered = groupsOf(cells, ({ detector, residuals }) => `${detector} ${residuals}`).flatMap(
    ([, own]) => own,
  );
  const title = `Alarms within ${grouped(cells[0].horizon)} rows, by the shift in ${describeResponse(like)}`;
  const monitors = distinct(cells.map((cell) => `${cell.detector} at ${significant(cell.critical, 4)}`));
  return {
    summary: summarise(result),
    tables: [
      {
        ...tableOf(title, ordered, fieldsOf(result)),
        label: "tab:alarms",
        caption: `Training on ${grouped(like.trainingRows)} rows. ${describeData(result)}`,
      },
    ],
    notes: [
      describeData(result),
      describeLimits(result),
      ...(cells.every(({ changeAt, detector }) => Number(changeAt) <= 1 && !detector.startsWith("multiscale"))
        ? [
            withFlags(
              "Delays are in rows. A later change takes longer to find: see how much with 'changeAt'.",
            ),
          ]
        : ["Delays are in rows."]),
      `With ${describeThresholds(critical)}: ${monitors.join(", ")}. ${describeRun(run, "replications")}`,
    ],
  };
}
