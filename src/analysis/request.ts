import { checkAlpha, checkChoice, checkList, checkPositive } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import type { DataRequest } from "../data/observations.ts";
import { DETECTORS } from "../model/detectors.ts";
import {
  checkDesign,
  defaultCritical,
  MONITOR_DEFAULTS,
  type MonitorDesign,
  type MonitorSettings,
  SIMULATED,
} from "../monitor/settings.ts";

const MISSING_POLICIES = ["error", "drop"] as const;

/** What `page-cusum monitor` is asked. Each field is the option of that name. */
export interface AnalysisRequest extends Omit<DataRequest, "x">, MonitorDesign {
  x?: string[];
  /** A number of rows, or the date of the last one. */
  train: string;
  alpha?: number;
  critical?: (typeof SIMULATED)[number] | number;
  missing?: (typeof MISSING_POLICIES)[number];
  segments?: boolean;
  /** When resuming without dates: every row is new. */
  append?: boolean;
}

/** The settings that decide the alarms, which a resumed job must repeat. */
export interface JobSettings extends MonitorSettings {
  y: string[];
  x: string[];
  subtract: string | null;
  section: string | null;
  joinSection: string | null;
  from: string | null;
  train: string;
  alpha: number;
  critical: (typeof SIMULATED)[number] | number;
}

export function checkRequest(request: AnalysisRequest): JobSettings {
  const design = checkDesign(
    String(request.detector) === "all" ? { ...request, detector: DETECTORS } : request,
  );
  const {
    x = [],
    alpha = MONITOR_DEFAULTS.alpha,
    critical = defaultCritical(design),
    missing = "error",
  } = request;
  const names = (option: string, list: string[], most: number): string[] =>
    checkList(
      option,
      list,
      (name: string) => {
        if (name.trim() === "") throw new InputError(`'${option}' has an empty column name`);
        return name;
      },
      most,
    );
  if (request.train.trim() === "") throw new InputError("'train' needs a number of rows or a date");
  if (request.join === undefined && (request.joinSection ?? request.joinIndex) !== undefined) {
    throw new InputError(`'${request.joinIndex ? "joinIndex" : "joinSection"}' needs 'join'`);
  }
  checkChoice("missing", missing, MISSING_POLICIES);
  if (x.includes("intercept")) throw new InputError(`'x' cannot list "intercept": the model always has one`);
  return {
    y: names("y", request.y, 1000),
    x: x.length === 0 ? [] : names("x", x, 200),
    subtract: request.subtract ?? null,
    section: request.section ?? null,
    joinSection: request.joinSection ?? null,
    from: request.from ?? null,
    train: request.train.trim(),
    ...design,
    alpha: checkAlpha(alpha),
    critical:
      typeof critical === "number"
        ? checkPositive("critical", critical)
        : checkChoice("critical", critical, SIMULATED),
  };
}
