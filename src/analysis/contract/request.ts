import { checkAlpha, checkChoice, checkCount, checkList, checkPositive } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { type DataRequest, DUPLICATE_POLICIES } from "../../data/index.ts";
import { exponentBeside } from "../../model/boundary.ts";
import { CUSUM_DETECTORS, type Detector } from "../../model/detectors.ts";
import {
  checkDesign,
  defaultCritical,
  MONITOR_DEFAULTS,
  type MonitorDesign,
  type MonitorSettings,
  SIMULATED,
  type Simulated,
} from "../../monitor/settings.ts";
import { checkRates } from "../../thresholds/null-effort.ts";
import { checkTerms, fitForTerms, type ModelSettings, type TermOptions } from "./term-options.ts";

/** What becomes of a row with a missing value. The first is the default. */
export const MISSING_POLICIES = ["error", "drop", "each"] as const;

const MAX_HOLD_BACK = 10_000;
const MAX_COLUMNS = { y: 1000, x: 200, factor: 200 };
/** Each takes some kilobytes. More are likelier a column of row names than a panel. */
export const MAX_SERIES = 200_000;
/** A larger panel is monitored in parts, each of which allows for the whole. */
const MAX_JOINT_GROUPS = 1e9;

/** What `page-cusum monitor` is asked. Each field is the option of that name. */
export interface AnalysisRequest
  extends Omit<DataRequest, "x">,
    Omit<MonitorDesign, "detector">,
    TermOptions {
  x?: string[];
  /** A number of rows, or the date of the last one. */
  train: string;
  /** Default `page`. */
  detector?: MonitorDesign["detector"] | "all";
  /** The chance of a false alarm, for each series and detector unless `joint`. Default 0.05. */
  alpha?: number;
  /** How the threshold is simulated, or the threshold itself. */
  critical?: Simulated | number;
  /** `alpha` holds for all series and detectors together. */
  joint?: boolean;
  /** With `joint` and `by`: the number of groups to allow for. Default: those in the input. */
  groups?: number;
  /** After an alarm, train again on the rows that follow it. */
  restart?: boolean;
  /** `drop` leaves out a row with a missing value; `each` leaves it out only for the responses that lack theirs. */
  missing?: (typeof MISSING_POLICIES)[number];
  /** Add the retrospective break, and the coefficients on either side. */
  segments?: boolean;
  /** When resuming without dates: every row is new. */
  append?: boolean;
  /** With a state: leave each group's last so many times for the next run. Default 1 with `duplicates`, else 0. */
  holdBack?: number;
}

/** A request that may leave the response and the training period to be chosen, or to be taken from a state. */
export interface OpenRequest extends Omit<AnalysisRequest, "y" | "train"> {
  /** Default: the only numeric column. */
  y?: string[];
  /** A number of rows, a percentage of them, or the date of the last one. */
  train?: string;
  /** Choose the training period, the model and the monitor, as far as they are not given. Default: if `train` is not. */
  auto?: boolean;
  /** @internal The rows in a cycle of data that have no calendar, as R's `ts` states it. `auto` tries that season. */
  cycle?: number;
}

export function isAuto({ auto, train }: OpenRequest): boolean {
  return auto ?? train === undefined;
}

export function isPercent(train: string | undefined): boolean {
  return train?.trim().endsWith("%") === true;
}

/** The settings that decide the alarms, which a resumed analysis must repeat. */
export interface AnalysisSettings extends MonitorSettings, ModelSettings {
  y: string[];
  by: string | null;
  where: string[];
  duplicates: string;
  section: string | null;
  joinSection: string | null;
  from: string | null;
  train: string;
  alpha: number;
  critical: Simulated | number;
  joint: boolean;
  groups: number | null;
  restart: boolean;
}

function checkNames(option: keyof typeof MAX_COLUMNS, names: string[]): string[] {
  if (option !== "y" && names.length === 0) return [];
  const checkName = (name: string): string => {
    if (name.trim() === "") throw new InputError(`'${option}' has an empty column name`);
    return name;
  };
  return checkList(option, names, checkName, MAX_COLUMNS[option]);
}

export function checkRequest(request: AnalysisRequest): AnalysisSettings {
  const terms = checkTerms({ ...request, factor: checkNames("factor", request.factor ?? []) });
  if (request.boundary !== undefined) exponentBeside(request.gamma);
  const design = checkDesign({
    ...request,
    detector:
      String(request.detector) === "all" ? CUSUM_DETECTORS : (request.detector as Detector[] | undefined),
    fit: request.fit ?? fitForTerms(request),
  });
  const { x = [], alpha = MONITOR_DEFAULTS.alpha, critical = defaultCritical(design), groups } = request;
  const { joint = false, restart = false, by = null } = request;
  if (request.train.trim() === "") throw new InputError("'train' needs a number of rows or a date");
  if (request.join === undefined && (request.joinSection ?? request.joinIndex) !== undefined) {
    throw new InputError(`'${request.joinIndex ? "joinIndex" : "joinSection"}' needs 'join'`);
  }
  if (groups !== undefined && !(joint && by !== null))
    throw new InputError("'groups' needs 'joint' and 'by'");
  if (request.holdBack !== undefined) checkCount("holdBack", request.holdBack, 0, MAX_HOLD_BACK);
  checkChoice("missing", request.missing ?? MISSING_POLICIES[0], MISSING_POLICIES);
  if (x.includes("intercept")) throw new InputError(`'x' cannot list "intercept": the model always has one`);
  // A rate too small to simulate is refused now, and not for each series after its training rows are read.
  checkRates({ alphas: [checkAlpha(alpha)], joint });
  return {
    y: checkNames("y", request.y),
    x: checkNames("x", x),
    subtract: request.subtract ?? null,
    by,
    where: [...(request.where ?? [])].sort(),
    duplicates: request.duplicates ?? DUPLICATE_POLICIES[0],
    section: request.section ?? null,
    joinSection: request.joinSection ?? null,
    from: request.from ?? null,
    train: request.train.trim(),
    ...terms,
    ...design,
    alpha,
    critical:
      typeof critical === "number"
        ? checkPositive("critical", critical)
        : checkChoice("critical", critical, SIMULATED),
    joint,
    groups: groups === undefined ? null : checkCount("groups", groups, 1, MAX_JOINT_GROUPS),
    restart,
  };
}
