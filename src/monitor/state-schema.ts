import * as v from "valibot";
import type { StoredFormat } from "../base/envelope.ts";
import { count, finite, positive, readStored } from "../base/stored.ts";
import { DETECTORS, RESIDUALS } from "../model/detectors.ts";
import type { MonitorState } from "./training.ts";

export const label = v.nullable(v.union([v.string(), finite]));
const extreme = v.strictObject({ value: finite, onset: count, onsetLabel: label });

const watch = v.strictObject({
  detector: v.picklist(DETECTORS),
  critical: positive,
  statistic: finite,
  stop: v.nullable(count),
  label,
  direction: v.nullable(v.picklist(["up", "down"])),
  onset: v.nullable(count),
  onsetLabel: label,
});

const channel = v.strictObject({
  residuals: v.picklist(RESIDUALS),
  centre: finite,
  scale: positive,
  q: v.strictObject({
    sum: finite,
    lowest: extreme,
    highest: extreme,
    lowestMean: extreme,
    highestMean: extreme,
  }),
  watches: v.pipe(v.array(watch), v.nonEmpty()),
});

const monitorState = v.pipe(
  v.strictObject({
    train: v.pipe(count, v.minValue(2)),
    gamma: v.pipe(finite, v.minValue(0), v.ltValue(0.5)),
    lags: v.nullable(count),
    horizon: v.nullable(count),
    monitored: count,
    fit: v.strictObject({
      responseMean: finite,
      regressorMeans: v.array(finite),
      remainder: finite,
      slopes: v.array(finite),
    }),
    channels: v.pipe(v.array(channel), v.nonEmpty()),
  }),
  v.check(({ fit }) => fit.slopes.length === fit.regressorMeans.length),
  v.check(({ monitored, horizon }) => horizon === null || monitored <= horizon),
);

export function readMonitorState(text: string, format: StoredFormat): MonitorState {
  return readStored(text, format, monitorState, "the saved monitor");
}
