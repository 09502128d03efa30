// Why each choice was made, in words.
import { listedWithAnd, quoted } from "../../base/wording.ts";
import type { OpenRequest } from "../contract/request.ts";
import type { Choices } from "../contract/result-types.ts";
import type { TrainingChoice } from "./choose.ts";
import type { ModelChoice } from "./choose-model.ts";

export function explainResponse(name: string): string {
  return `The series is ${quoted(name)}, the only numeric column.`;
}

export function explainPercent(percent: number, train: number, rows: number): string {
  return `Training takes ${train} rows, which is ${percent} % of ${rows}.`;
}

export function explainTraining(
  { rows, usual, isYear, endsAt, startsAt }: TrainingChoice,
  all: number,
): string[] {
  const start = `The level shifts at ${startsAt}, with too few rows before it to train on. So those rows are left out.`;
  const share = isYear
    ? "to have a whole year"
    : `${Math.abs(usual - all / 4) < 1 ? "a quarter of" : "out of"} ${all}`;
  const length =
    endsAt === null
      ? `Training takes ${startsAt === null ? "the first" : "the next"} ${rows} rows, ${share}.`
      : `Training takes the ${rows} rows before ${endsAt}, because the level seems to shift there.`;
  return startsAt === null ? [length] : [start, length];
}

function explainGrowth(model: ModelChoice, given: OpenRequest): string[] {
  const { log, diff, trend, slope, isGrowthUnclear, isLogRuledOut } = model;
  if (diff) {
    const steps = log ? "percentage changes" : "differences";
    return [
      `The training rows wander like a random walk, so the monitor watches the ${steps} from row to row. It may miss a single step.`,
    ];
  }
  if (!trend || (given.trend && !log)) return [];
  const move = slope === null ? "rise or fall" : slope.rises ? "rise" : "fall";
  if (slope?.isClear === false && !log)
    return [
      `The training rows may ${move} slowly. The model has a trend to be safe, since a missed one ends in a false alarm.`,
    ];
  const [found, other] = log
    ? ["by a steady percentage, so the model takes logarithms and has a trend", "amount"]
    : ["steadily, so the model has a trend", "percentage"];
  const doubt = isLogRuledOut
    ? " Logarithms were not tried, because a later row is zero or negative."
    : isGrowthUnclear
      ? ` They fit a steady ${other} almost as well, and the wrong kind of trend ends in an alarm.`
      : "";
  return [`The training rows ${move} ${found}.${doubt}`];
}

export function explainModel(model: ModelChoice | null, given: OpenRequest): string[] {
  if (model === null) return ["The training rows are too few to show a trend or a season."];
  const absent = [
    ...(model.trend || model.diff || given.trend !== undefined ? [] : ["trend"]),
    ...(model.season || (given.season ?? given.harmonics) !== undefined ? [] : ["season"]),
  ];
  return [
    ...explainGrowth(model, given),
    ...(model.season
      ? [`The training rows vary with ${model.season.description}, so the model has a season.`]
      : []),
    ...(absent.length > 0 ? [`The training rows show no ${absent.join(" and no ")}.`] : []),
  ];
}

export function explainMonitor({ detector, robust }: Pick<OpenRequest, "detector" | "robust">): string[] {
  const virtues = [
    ...(detector ? ["finds a late change almost as quickly as an early one"] : []),
    ...(robust ? ["allows for autocorrelation and outliers"] : []),
  ];
  return virtues.length > 0 ? [`The monitor is one that ${virtues.join(", and ")}.`] : [];
}

/** `options` ask for `model`, which raises no alarm. */
export function explainAlternative(
  model: ModelChoice,
  dropsLog: boolean,
  options: Choices["options"],
): string {
  const kind = model.log ? " by a percentage" : dropsLog ? " by an amount" : "";
  const causes = [
    ...(model.trend ? [`a steady ${model.slope?.rises === false ? "fall" : "rise"}${kind}`] : []),
    ...(model.season ? [`a season (${model.season.description})`] : []),
  ];
  // The only numeric column needs no naming.
  const mentions = Object.entries(options).flatMap(([option, value]) =>
    option === "y" ? [] : [value === true ? `'${option}'` : `'${option}: ${value}'`],
  );
  return `the alarm may be false. The whole file looks less like a change than like ${listedWithAnd(causes)}, which the training rows were too few to show. There is no alarm with ${mentions.join(" ")}`;
}
