// A study's tables as a paper prints them: one figure in each place, one factor across and the others down.
// What does not vary goes into the caption, so that a table can be read on its own.
import type { StudyCell, StudyResult } from "../study/results.ts";
import { distinct, groupsOf } from "./fields.ts";
import {
  alphaText,
  changeScale,
  delayText,
  describeChanges,
  gammaText,
  percent,
  printedSize,
  thresholdText,
} from "./study-cells.ts";
import type { Column, Table } from "./table.ts";
import { grouped } from "./wording.ts";

interface Factor {
  name: string;
  /** Undefined for a cell that has no such factor. */
  value(cell: StudyCell): string | undefined;
}

const DETECTOR: Factor = { name: "Detector", value: (cell) => cell.detector };
const RESIDUALS: Factor = { name: "Residuals", value: (cell) => cell.residuals };
const TRAIN: Factor = { name: "𝑚", value: (cell) => String(cell.train) };
const CHANGE_AT: Factor = { name: "𝑘∗", value: (cell) => cell.changeAt?.toString() };
const GAMMA: Factor = { name: "γ", value: gammaText };
const ALPHA: Factor = { name: "α", value: alphaText };

/** The order of the columns on the left, and the order in which a factor is chosen to go across. */
const DOWN = [RESIDUALS, DETECTOR, TRAIN, CHANGE_AT, GAMMA, ALPHA];
const ACROSS = [GAMMA, ALPHA, TRAIN, CHANGE_AT, DETECTOR, RESIDUALS];

/** One table's worth of figures. */
interface Quantity {
  title: string;
  label: string;
  /** The heading of its column, where nothing goes across. */
  heading: string;
  text(cell: StudyCell): string;
  /** The end of the caption. */
  remark: string;
}

const valuesOf = (cells: StudyCell[], { value }: Factor): string[] =>
  distinct(cells.flatMap((cell) => value(cell) ?? []));

function describeHorizon(cells: StudyCell[]): string {
  const forms: ((cell: StudyCell) => string)[] = [
    ({ horizon }) => grouped(horizon),
    ({ horizon, train }) => `${horizon / train}𝑚`,
    ({ horizon, changeAt }) => `𝑘∗ + ${grouped(horizon - (changeAt ?? 0))}`,
  ];
  const texts = forms.map((form) => distinct(cells.map(form)));
  return (texts.find(({ length }) => length === 1) ?? texts[0]).join(" or ");
}

/** The values that all the cells share, and the change. */
function describeCells(cells: StudyCell[], shown: Factor[]): string {
  const shared = DOWN.filter((factor) => !shown.includes(factor)).flatMap((factor) => {
    const [value] = valuesOf(cells, factor);
    if (value === undefined) return [];
    if (factor === DETECTOR) return [`the ${value} detector`];
    return [factor === RESIDUALS ? `${value} residuals` : `${factor.name} = ${value}`];
  });
  const changes = describeChanges(cells);
  return [
    `Training on 𝑚 rows and monitoring ${describeHorizon(cells)}${shared.length > 0 ? `, with ${shared.join(", ")}` : ""}.`,
    ...(changes ? [`From monitored row 𝑘∗ on, ${changes}.`] : []),
  ].join(" ");
}

/** The change if there are several. Else γ with α under it, as in Fremdt's tables of sizes, or the first that varies. */
function chooseAcross(cells: StudyCell[]): Factor[] {
  const { count, name, text } = changeScale(cells);
  if (count > 1) return [{ name: name.replace("c", "C"), value: text }];
  const fitting = ACROSS.filter(
    (factor) => valuesOf(cells, factor).length > 1 && cells.every((cell) => factor.value(cell) !== undefined),
  );
  // Where only some detectors have a γ, it stays beside their names.
  if (fitting[0] === DETECTOR && valuesOf(cells, GAMMA).length > 1) return [];
  const isNested = fitting[1] === ALPHA && valuesOf(cells, GAMMA).length * valuesOf(cells, ALPHA).length <= 6;
  return fitting.slice(0, isNested ? 2 : 1);
}

function columnOf(cell: StudyCell, [outer, inner]: Factor[], quantity: Quantity): Column {
  if (inner)
    return { group: `${outer.name} = ${outer.value(cell)}`, heading: `${inner.name} = ${inner.value(cell)}` };
  return outer ? { group: outer.name, heading: String(outer.value(cell)) } : { heading: quantity.heading };
}

function pivot(cells: StudyCell[], quantity: Quantity, design: string): Table {
  const across = chooseAcross(cells);
  const varying = DOWN.filter((factor) => !across.includes(factor) && valuesOf(cells, factor).length > 1);
  const down = varying.length > 0 ? varying : [across[0] === DETECTOR ? RESIDUALS : DETECTOR];
  const keysOf = (cell: StudyCell, factors = down): string[] => factors.map(({ value }) => value(cell) ?? "");

  const order = down.map((factor) => valuesOf(cells, factor));
  const sorted = cells.toSorted((a, b) => {
    const gaps = order.map((values, at) => values.indexOf(keysOf(a)[at]) - values.indexOf(keysOf(b)[at]));
    return gaps.find((gap) => gap !== 0) ?? 0;
  });
  const places = groupsOf(cells, (cell) => keysOf(cell, across).join());
  const columns: Column[] = [
    ...down.map(({ name }): Column => ({ heading: name, align: "left", isKey: true })),
    ...places.map(([, [first]]) => columnOf(first, across, quantity)),
  ];
  const rows = groupsOf(sorted, (cell) => keysOf(cell).join()).map(([, own]) => [
    ...keysOf(own[0]),
    ...places.map(([place]) => {
      const cell = own.find((each) => keysOf(each, across).join() === place);
      return cell ? quantity.text(cell) : "";
    }),
  ]);
  const caption = [describeCells(cells, [...down, ...across]), design, quantity.remark].join(" ");
  return { title: quantity.title, label: `tab:${quantity.label}`, caption: caption.trim(), columns, rows };
}

/** The largest standard error among rates, each of `runs` replications, in percentage points. */
function errorRemark(cells: StudyCell[], rateOf: (cell: StudyCell) => [rate: number, runs: number]): string {
  const errors = cells.map(rateOf).map(([rate, runs]) => Math.sqrt((rate * (1 - rate)) / Math.max(runs, 1)));
  const largest = errors.reduce((a, b) => Math.max(a, b));
  return `Standard errors are at most ${(Math.ceil(1e4 * largest) / 100).toFixed(2)} points.`;
}

export function sizeTable(cells: StudyCell[], { run }: StudyResult, design: string, label = "sizes"): Table {
  const printed = cells.some((cell) => cell.paper) ? " Fremdt's figures are in brackets." : "";
  const text = (cell: StudyCell): string => {
    const theirs = printedSize(cell);
    return `${percent(cell.rejectionRate)}${theirs === null ? "" : ` (${percent(theirs)})`}`;
  };
  const remark = errorRemark(cells, (cell) => [cell.rejectionRate, run.paths]) + printed;
  return pivot(cells, { title: "Empirical sizes in percent", label, heading: "Size", text, remark }, design);
}

/** Power and delays; and where they say something, the false alarms before the change and the thresholds. */
export function changeTables(cells: StudyCell[], { run, critical }: StudyResult, design: string): Table[] {
  const power: Quantity = {
    title: "Power in percent",
    label: "power",
    heading: "Power",
    text: (cell) => (cell.power === null ? "none" : percent(cell.power)),
    remark: `Runs with an alarm before 𝑘∗ are left out. ${errorRemark(cells, (cell) => [cell.power ?? 0, run.paths * (1 - cell.falseAlarmRate)])}`,
  };
  const delays: Quantity = {
    title: "Median delays, with quartiles in brackets",
    label: "delays",
    heading: "Delay",
    text(cell) {
      const [median, q1, q3] = (["median", "q1", "q3"] as const).map((name) => delayText(cell, name));
      return cell.delay?.median === null ? median : `${median} (${q1}, ${q3})`;
    },
    remark: "The delay is τ − 𝑘∗ + 1 for an alarm at row τ. Runs with an alarm before 𝑘∗ are left out.",
  };
  // Neither of these depends on the size of the change.
  const unchanged = cells
    .filter(({ change }) => String(change) === String(cells[0].change))
    .map((cell) => ({ ...cell, change: null }));
  const late = unchanged.filter(({ changeAt }) => changeAt !== 1);
  const early: Quantity = {
    title: "False alarms before row 𝑘∗, in percent",
    label: "early-alarms",
    heading: "False alarms",
    text: (cell) => percent(cell.falseAlarmRate),
    remark: errorRemark(cells, (cell) => [cell.falseAlarmRate, run.paths]),
  };
  const thresholds: Quantity = {
    title: "Size-adjusted thresholds",
    label: "thresholds",
    heading: "Threshold",
    text: (cell) => thresholdText(cell, 3),
    remark: "",
  };
  return [
    pivot(cells, power, design),
    pivot(cells, delays, design),
    ...(late.length > 0 ? [pivot(late, early, design)] : []),
    ...(critical === "size-adjusted" ? [pivot(unchanged, thresholds, design)] : []),
  ];
}
