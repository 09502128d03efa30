import * as v from "valibot";
import { count, finite, positive, positiveCount } from "../../base/stored.ts";
import { cellsOf } from "../../model/design.ts";
import { DETECTORS } from "../../model/detectors.ts";
import { FUNCTIONALS } from "../../model/functionals.ts";
import { MULTISCALE_FUNCTIONALS } from "../../model/multiscale.ts";
import { REGRESSORS } from "../../model/regressor-processes.ts";
import { RESIDUALS } from "../../model/residuals.ts";
import { VARIANCES } from "../../monitor/scale.ts";
import { FITS } from "../../monitor/settings.ts";
import { METHODS, OFF_KERNELS } from "../jobs/job.ts";
import type { UserTask } from "./run.ts";

function listOf<T>(item: v.GenericSchema<T>): v.GenericSchema<T[]> {
  return v.pipe(
    v.array(item),
    v.nonEmpty(),
    v.check((items) => new Set(items).size === items.length),
  );
}

const gammas = listOf(v.pipe(finite, v.minValue(0), v.maxValue(0.5)));
const alphas = listOf(v.pipe(positive, v.ltValue(1)));

const sample = v.strictObject({
  kind: v.literal("sample"),
  train: positiveCount,
  horizon: v.nullable(positiveCount),
  parameters: positiveCount,
  knownSigma: v.boolean(),
});

const tilt = v.exactOptional(v.pipe(finite, v.minValue(1), v.maxValue(7)));

const setting = v.variant("kind", [
  v.strictObject({ kind: v.literal("grid"), grid: positiveCount, horizonRatio: v.nullable(positive) }),
  v.strictObject({ kind: v.literal("limit"), horizonRatio: v.nullable(positive) }),
  sample,
]);

const functionalJob = v.pipe(
  v.strictObject({
    kind: v.literal("functionals"),
    seed: count,
    method: v.picklist(METHODS),
    resolution: v.picklist(["standard", "fine"]),
    setting,
    functionals: listOf(v.picklist(FUNCTIONALS)),
    gammas,
    boundary: v.exactOptional(v.string()),
    tilt,
    drawsSigma: v.exactOptional(v.literal(true)),
  }),
  v.check(({ tilt, method, drawsSigma }) => tilt === undefined || (method === "bridge" && !drawsSigma)),
  v.check(
    ({ setting }) => setting.kind !== "sample" || setting.knownSigma || setting.train > setting.parameters,
  ),
);

const multiscaleJob = v.pipe(
  v.strictObject({
    kind: v.literal("multiscale"),
    seed: count,
    method: v.picklist(METHODS),
    setting: sample,
    functionals: listOf(v.picklist(MULTISCALE_FUNCTIONALS)),
    tilt,
  }),
  v.check(
    ({ method, tilt, setting }) => method === "bridge" || (tilt === undefined && setting.horizon !== null),
  ),
  v.check(({ setting }) => setting.knownSigma || setting.train > setting.parameters),
);

const job = v.union([functionalJob, multiscaleJob]);

const pair = v.nullable(v.strictTuple([finite, finite]));

const dataProcess = v.strictObject({
  regressors: v.array(v.picklist(REGRESSORS)),
  period: positive,
  errorAr: v.array(finite),
  errorMa: v.array(finite),
  errorGarch: pair,
  outliers: pair,
  noise: finite,
  spreadChange: positive,
  given: v.exactOptional(v.pipe(v.array(v.array(finite)), v.nonEmpty())),
  ar: v.exactOptional(positiveCount),
});

const monitor = v.strictObject({
  fit: v.picklist(FITS),
  clip: v.nullable(v.union([positive, v.literal("auto")])),
  variance: v.picklist(VARIANCES),
  cosines: v.exactOptional(positiveCount),
  diagnosed: v.exactOptional(count),
  offKernels: v.exactOptional(v.picklist(Object.keys(OFF_KERNELS) as (keyof typeof OFF_KERNELS)[])),
});

const experiment = v.pipe(
  v.strictObject({
    train: positiveCount,
    horizon: positiveCount,
    change: v.nullable(v.strictObject({ at: positiveCount, by: v.strictTuple([finite, finite]) })),
    lags: v.nullable(count),
    garch: v.strictTuple([positive, finite, finite]),
    errorVariance: positive,
    errors: v.variant("kind", [
      v.strictObject({ kind: v.picklist(["gaussian", "exponential"]) }),
      v.strictObject({ kind: v.literal("t"), df: positive }),
      v.strictObject({ kind: v.literal("ar1"), phi: finite }),
      v.strictObject({ kind: v.literal("resampled"), innovations: v.pipe(v.array(finite), v.nonEmpty()) }),
    ]),
    process: v.exactOptional(dataProcess),
    detectors: listOf(v.picklist(DETECTORS)),
    residuals: listOf(v.picklist(RESIDUALS)),
    gammas,
    boundary: v.exactOptional(v.string()),
    alphas,
    thresholds: v.array(positive),
  }),
  v.check((each) => each.thresholds.length === cellsOf(each).length),
  v.check(({ train, horizon, process }) => {
    const given = process?.given;
    return (
      !given || (given.length >= train + horizon && given.every((row) => row.length === given[0].length))
    );
  }),
);

const like = v.strictObject({
  response: v.string(),
  transform: v.nullable(v.picklist(["log", "diff", "log-diff"])),
  regressors: v.array(v.string()),
  trainingRows: positiveCount,
  fileRows: positiveCount,
  sd: positive,
  ar: v.array(finite),
});

export const taskSchema: v.GenericSchema<UserTask> = v.variant("command", [
  v.strictObject({ command: v.picklist(["tables", "critical"]), job, alphas }),
  v.strictObject({ command: v.literal("pvalue"), job, statistics: listOf(finite) }),
  v.strictObject({
    command: v.literal("study"),
    job: v.strictObject({
      kind: v.literal("study"),
      seed: count,
      experiments: listOf(experiment),
      monitor: v.exactOptional(monitor),
    }),
    paper: v.boolean(),
    critical: v.union([v.picklist(["asymptotic", "calibrated", "size-adjusted"]), positive]),
    like: v.exactOptional(like),
  }),
]);
