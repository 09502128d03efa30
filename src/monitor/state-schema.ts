// The stored form of a monitor. Fields are in the order of `trainState`, so that saving again changes nothing.
import * as v from "valibot";
import type { Migration, StoredFormat } from "../base/envelope.ts";
import { count, finite, positive, readStored } from "../base/stored.ts";
import type { Extreme } from "../model/cumulative-sum.ts";
import { DETECTOR_DEFINITIONS, DETECTORS } from "../model/detectors.ts";
import { RESIDUALS } from "../model/residuals.ts";
import type { Channel } from "./channel.ts";
import { DIAGNOSTIC_KINDS } from "./diagnostics/diagnostic.ts";
import { CORNER, MAX_CORNERS } from "./shift.ts";
import type { MonitorState } from "./training.ts";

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
  q: v.strictObject({
    sum: finite,
    lowest: extreme,
    highest: extreme,
    lowestMean: extreme,
    highestMean: extreme,
  }),
  hulls: v.strictObject({ up: hull, down: hull }),
  watches: v.pipe(v.array(detectorState), v.nonEmpty()),
});

const diagnostic = v.strictObject({
  kind: v.picklist(DIAGNOSTIC_KINDS),
  value: finite,
  message: v.string(),
  remedy: v.nullable(
    v.record(v.string(), v.nullable(v.union([v.string(), finite, v.boolean(), v.array(v.string())]))),
  ),
});

const monitorState = v.pipe(
  v.strictObject({
    train: rows,
    gamma: v.pipe(finite, v.minValue(0), v.ltValue(0.5)),
    lags: v.nullable(count),
    horizon: v.nullable(count),
    monitored: count,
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
    persistence: finite,
    level: finite,
    channels: v.pipe(v.array(channel), v.nonEmpty()),
    diagnostics: v.array(diagnostic),
    drift: v.nullable(
      v.strictObject({ factor: numbers, sums: numbers, inTraining: finite, largestRatio: finite }),
    ),
  }),
  v.check((state) => sizesAgree(state)),
  v.check(({ monitored, horizon }) => horizon === null || monitored <= horizon),
);

function sizesAgree({ fit, recursive, drift, channels, monitored }: MonitorState): boolean {
  const slopes = fit.slopes.length;
  const triangle = (side: number): number => (side * (side + 1)) / 2;
  return (
    fit.regressorMeans.length === slopes &&
    channels.every(({ coefficient, regressor }) => coefficient === null || regressor < slopes) &&
    channels.every(({ watches }) =>
      watches.every(
        ({ detector, memory }) => memory?.length === DETECTOR_DEFINITIONS[detector].memory?.length(monitored),
      ),
    ) &&
    (!drift || (drift.sums.length === slopes && drift.factor.length === triangle(slopes))) &&
    (!recursive ||
      (recursive.units.length === slopes &&
        recursive.pivots.length === slopes + 1 &&
        recursive.factor.length === triangle(slopes + 1)))
  );
}

/**
 * Version 1 had a fixed fit and no clipping, so the scores' totals follow from the sums. Of the corners
 * it knows only the extremes. It kept no training rows to diagnose, and nothing by which to size an alarm that it had raised already.
 */
const fromVersion1: Migration = (stored) => {
  const { train, monitored, channels } = stored as unknown as MonitorState;
  function migrateChannel({ q, centre, watches, ...rest }: Channel): Channel {
    const corner = (row: number, sum: number): number[] => [row, sum, sum + row * centre, row];
    const hullFrom = ({ onset, value }: Extreme): number[] => [
      ...(onset <= monitored ? corner(onset - 1, value) : []),
      ...corner(monitored, q.sum),
    ];
    return {
      ...rest,
      regressor: 0,
      coefficient: null,
      train,
      limit: null,
      centre,
      baseline: centre,
      q,
      hulls: { up: hullFrom(q.lowest), down: hullFrom(q.highest) },
      watches: watches.map((state) => ({ ...state, shift: null })),
    };
  }
  const added = { recursive: null, persistence: 0, level: 0, diagnostics: [], drift: null };
  return { ...stored, ...added, channels: channels.map(migrateChannel) };
};

export function readMonitorState(text: string, format: StoredFormat): MonitorState {
  return readStored(text, { ...format, migrations: { 1: fromVersion1 } }, monitorState, "the saved monitor");
}
