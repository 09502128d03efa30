// The stored form of a monitor. Fields are in the order of `trainState`, so that saving again changes nothing.
import * as v from "valibot";
import type { StoredFormat } from "../base/envelope.ts";
import { count, finite, positive, positiveCount, readStored } from "../base/stored.ts";
import { DETECTOR_DEFINITIONS, DETECTORS } from "../model/detectors.ts";
import { RESIDUALS } from "../model/residuals.ts";
import { CAUSES } from "./detector-state.ts";
import { DIAGNOSTIC_KINDS } from "./diagnostics/diagnostic.ts";
import type { FitInUse } from "./fit-in-use.ts";
import { CORNER, MAX_CORNERS } from "./hulls.ts";
import type { MonitorDesign } from "./settings.ts";
import { fromVersion1, fromVersion2 } from "./state-migrations.ts";
import type { MonitorState } from "./training.ts";
import { MAX_BLOCKS } from "./trend.ts";

export const label = v.nullable(v.union([v.string(), finite]));
const numbers = v.array(finite);
const rows = v.pipe(count, v.minValue(2));
const extreme = v.strictObject({ value: finite, onset: count, onsetLabel: label });

const hull = v.pipe(
  numbers,
  v.nonEmpty(),
  v.check(({ length }) => length % CORNER === 0 && length <= CORNER * MAX_CORNERS),
);

const detectorState = v.strictObject({
  detector: v.picklist(DETECTORS),
  critical: positive,
  statistic: finite,
  stop: v.nullable(count),
  label,
  direction: v.nullable(v.picklist(["up", "down"])),
  onset: v.nullable(count),
  onsetLabel: label,
  shift: v.nullable(finite),
  cause: v.nullable(v.picklist(CAUSES)),
  change: v.nullable(
    v.strictObject({ row: count, label, fromRow: count, toRow: count, fromLabel: label, toLabel: label }),
  ),
  memory: v.optional(numbers),
});

const channel = v.strictObject({
  residuals: v.picklist(RESIDUALS),
  regressor: count,
  coefficient: v.nullable(v.string()),
  train: rows,
  limit: v.nullable(positive),
  centre: finite,
  scale: positive,
  baseline: finite,
  deviation: positive,
  regressorDeviation: positive,
  q: v.strictObject({
    sum: finite,
    lowest: extreme,
    highest: extreme,
    lowestMean: extreme,
    highestMean: extreme,
  }),
  hulls: v.strictObject({ up: hull, down: hull }),
  gross: v.nullable(v.strictObject({ unit: positive, run: finite, total: finite, weights: finite })),
  detectors: v.pipe(v.array(detectorState), v.nonEmpty()),
});

const diagnostic = v.strictObject({
  kind: v.picklist(DIAGNOSTIC_KINDS),
  value: finite,
  message: v.string(),
  remedy: v.nullable(
    v.record(v.string(), v.nullable(v.union([v.string(), finite, v.boolean(), v.array(v.string())]))),
  ),
  stableFrom: v.exactOptional(positiveCount),
});

const excursion = v.strictObject({
  last: count,
  rows: count,
  evidence: finite,
  total: finite,
  sizes: finite,
});

const fitInUse = {
  fit: v.strictObject({
    responseMean: finite,
    regressorMeans: numbers,
    remainder: finite,
    slopes: numbers,
  }),
  recursive: v.nullable(
    v.strictObject({
      units: v.array(positive),
      pivots: v.array(positive),
      factor: numbers,
      levels: rows,
      meanLevel: finite,
    }),
  ),
};

const monitorState = v.pipe(
  v.strictObject({
    train: rows,
    gamma: v.pipe(finite, v.minValue(0), v.maxValue(0.5)),
    boundary: v.optional(v.string()),
    lags: v.nullable(count),
    horizon: v.nullable(count),
    monitored: count,
    ...fitInUse,
    persistence: finite,
    level: finite,
    recentMean: v.nullable(finite),
    net: v.nullable(
      v.strictObject({
        ...fitInUse,
        ar: positiveCount,
        shown: finite,
        deviation: positive,
        unit: positive,
        level: finite,
        isDisplaced: v.boolean(),
        frozenRows: count,
      }),
    ),
    channels: v.pipe(v.array(channel), v.nonEmpty()),
    kept: v.strictObject({ rows: v.array(count), labels: v.array(label) }),
    recent: v.nullable(v.strictObject({ capacity: positiveCount, values: numbers })),
    blocks: v.optional(
      v.strictObject({ limit: positive, size: positiveCount, sums: numbers, labels: v.array(label) }),
    ),
    diagnoses: v.boolean(),
    diagnostics: v.array(diagnostic),
    drift: v.nullable(
      v.strictObject({ factor: numbers, sums: numbers, inTraining: finite, largestRatio: finite }),
    ),
    spread: v.nullable(
      v.strictObject({
        usual: positive,
        relativeVariance: positive,
        recent: finite,
        response: v.nullable(v.strictObject({ usual: positive, recent: finite })),
        jump: v.nullable(v.strictObject({ limit: finite, size: finite, row: count })),
      }),
    ),
    excursions: v.optional(
      v.strictObject({
        deviation: positive,
        side: v.picklist([-1, 0, 1]),
        open: excursion,
        worst: excursion,
        peak: v.strictObject({ size: finite, row: count }),
      }),
    ),
  }),
  v.check((state) => sizesAgree(state)),
  v.check(({ monitored, horizon }) => horizon === null || monitored <= horizon),
);

const triangle = (side: number): number => (side * (side + 1)) / 2;

function hasSlopes({ fit, recursive }: FitInUse, slopes: number): boolean {
  return (
    fit.slopes.length === slopes &&
    fit.regressorMeans.length === slopes &&
    (!recursive ||
      (recursive.units.length === slopes &&
        recursive.pivots.length === slopes + 1 &&
        recursive.factor.length === triangle(slopes + 1)))
  );
}

function sizesAgree(state: MonitorState): boolean {
  const { net, drift, channels, kept, recent, blocks, monitored } = state;
  const slopes = state.fit.slopes.length;
  return (
    hasSlopes(state, slopes) &&
    (!net || hasSlopes(net, slopes - net.ar)) &&
    channels.every(({ coefficient, regressor }) => coefficient === null || regressor < slopes) &&
    channels
      .flatMap(({ detectors }) => detectors)
      .every(
        ({ detector, memory }) => memory?.length === DETECTOR_DEFINITIONS[detector].memory?.length(monitored),
      ) &&
    kept.rows.length <= kept.labels.length &&
    kept.labels.length <= monitored &&
    (!recent || recent.values.length === Math.min(monitored, recent.capacity) * (slopes + 1)) &&
    (!blocks ||
      [blocks.sums, blocks.labels].every(
        ({ length }) => length === Math.ceil(monitored / blocks.size) && length <= MAX_BLOCKS,
      )) &&
    (!drift || (drift.sums.length === slopes && drift.factor.length === triangle(slopes)))
  );
}

export function readMonitorState(
  text: string,
  format: StoredFormat,
  { clip }: Pick<MonitorDesign, "clip">,
): MonitorState {
  const migrations = { 1: fromVersion1, 2: fromVersion2(clip) };
  return readStored(text, { ...format, migrations }, monitorState, "the saved monitor");
}
