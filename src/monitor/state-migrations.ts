// Monitors that earlier releases saved. Each goes on with the sums that it has, and the scores that made them.
import type { Migration } from "../base/envelope.ts";
import type { Extreme, Label } from "../model/cumulative-sum.ts";
import { MEAN_ABSOLUTE_NORMAL, RESIDUAL_KINDS } from "../model/residuals.ts";
import { type Channel, startGrossRun } from "./channel.ts";
import type { DetectorState } from "./detector-state.ts";
import { CORNER } from "./hulls.ts";
import type { KeptLabels } from "./labels.ts";
import type { MonitorDesign } from "./settings.ts";
import type { MonitorState } from "./training.ts";

type OldChannel = Omit<Channel, "detectors"> & { watches: DetectorState[] };
type OldState = Omit<MonitorState, "channels"> & { channels: OldChannel[] };

/**
 * Version 1 had a fixed fit and no clipping, so the scores' totals follow from the sums. Of the corners
 * it knows only the extremes. It kept no training rows to diagnose, and nothing by which to size an alarm that it had raised already.
 */
export const fromVersion1: Migration = (stored) => {
  const { train, monitored, channels } = stored as OldState;
  function migrateChannel({ q, centre, watches, ...rest }: OldChannel): OldChannel {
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

/** Version 2 has labels only for its onsets. The corners are listed without, so that an interval can end there. */
function labelsOf({ channels, monitored }: OldState): KeptLabels {
  const known = new Map<number, Label | null>([1, monitored].map((row) => [row, null]));
  for (const hull of channels.flatMap(({ hulls }) => [hulls.up, hulls.down])) {
    for (let at = 0; at < hull.length; at += CORNER) known.set(hull[at] + 1, null);
  }
  for (const { q } of channels) {
    for (const { onset, onsetLabel } of [q.lowest, q.highest, q.lowestMean, q.highestMean])
      known.set(onset, onsetLabel);
  }
  const rows = [...known.keys()].filter((row) => row >= 1 && row <= monitored).sort((a, b) => a - b);
  return { rows, labels: rows.map((row) => known.get(row) ?? null) };
}

/** The standard deviation of a regressor, from its row of the factor L of the cross-products LL′. */
function regressorDeviationOf({ drift, train }: OldState, regressor: number): number {
  const start = (regressor * (regressor + 1)) / 2;
  return drift ? Math.hypot(...drift.factor.slice(start, start + regressor + 1)) / Math.sqrt(train - 1) : 1;
}

/**
 * Version 2 kept neither the mean absolute training score nor a standard deviation. The first follows from
 * `clip`, if that is known. For the second, the scores are taken to be normal.
 */
export function fromVersion2(clip: MonitorDesign["clip"]): Migration {
  return (stored) => {
    const old = stored as OldState;
    function migrateChannel({ watches, ...channel }: OldChannel): Channel {
      const { residuals, limit, scale, coefficient, regressor } = channel;
      const multiple = clip === "auto" ? RESIDUAL_KINDS[residuals].clip : clip;
      const unit = limit !== null && typeof multiple === "number" ? limit / multiple : null;
      const regressorDeviation = coefficient === null ? 1 : regressorDeviationOf(old, regressor);
      return {
        ...channel,
        deviation: (unit === null ? scale : unit / MEAN_ABSOLUTE_NORMAL) / regressorDeviation,
        regressorDeviation,
        gross: unit === null ? null : startGrossRun(unit),
        detectors: watches.map((state) => ({
          ...state,
          cause: state.stop === null ? null : "boundary",
          change: null,
        })),
      };
    }
    const added = {
      recentMean: null,
      net: null,
      kept: labelsOf(old),
      recent: null,
      diagnoses: true,
      spread: null,
    };
    return { ...old, ...added, channels: old.channels.map(migrateChannel) };
  };
}
