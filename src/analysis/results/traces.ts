// What the figures draw.
import { Monitor } from "../../monitor/monitor.ts";
import { computeResiduals, fitLeastSquares } from "../../monitor/regression.ts";
import type { AnalysisSettings } from "../contract/request.ts";
import type { Timeline, Traces } from "../contract/result-types.ts";
import { Model } from "../design/model.ts";
import type { GroupState } from "../panel/group-state.ts";
import type { Series, SeriesState } from "../panel/series.ts";
import type { PlacedRow } from "../rows/held-rows.ts";
import { keyIn, keyRange, type Span } from "../rows/span.ts";

export function buildTimeline({ seen, clock }: GroupState, stretches: SeriesState["stretches"]): Timeline {
  return {
    rows: seen && clock.latest && [seen.firstKey, clock.latest.key],
    stretches: stretches.map(({ monitor, training, monitoring }) => ({
      training: keyRange(training),
      monitoring: monitoring.rows === 0 ? null : keyRange(monitoring),
      alarms: monitor.results.map(({ stop, label, onset, onsetLabel, change }) =>
        stop === null || onset === null
          ? null
          : {
              onset: keyIn(monitoring, onsetLabel, onset),
              change:
                change?.label == null
                  ? keyIn(monitoring, onsetLabel, onset)
                  : keyIn(monitoring, change.label, change.row),
              stop: keyIn(monitoring, label, stop),
            },
      ),
    })),
  };
}

/** Runs the kept rows through fresh monitors, so that monitoring itself need store nothing. */
export function buildTraces(settings: AnalysisSettings, series: Series, all: PlacedRow[]): Traces {
  // A model without categories reads every row but those that start the lags.
  const { rows, y } = new Model(
    { ...settings, season: null, factor: [] },
    series.response,
    series.clock,
    [],
  ).sample(all, []);
  const positions = new Map(rows.map((row, position) => [row, position]));
  const residuals = new Float64Array(rows.length).fill(Number.NaN);
  const fitted = residuals.slice();
  const starting = all.length - rows.length;

  const stretches = series.state.stretches.map((stretch, index, { length }) => {
    const first = firstAtOrAfter(rows, stretch.training.firstKey);
    const next = series.state.stretches[index + 1];
    const end = index + 1 < length ? firstAtOrAfter(rows, next.training.firstKey) : rows.length;
    const sample = series.buildModel(stretch).sample(all.slice(first, end + starting), []);
    const take = (start: number, { rows: count }: Span): number[] =>
      sample.rows.slice(start, start + count).map((row) => positions.get(row) as number);
    const train = stretch.training.rows;
    const [trainingRows, monitoredRows] = [take(0, stretch.training), take(train, stretch.monitoring)];

    const training = { ...sample, y: sample.y.slice(0, train), x: sample.x.slice(0, train) };
    const fixed = computeResiduals(fitLeastSquares(training), sample);
    for (const [row, position] of [...trainingRows, ...monitoredRows].entries()) {
      fitted[position] = sample.y[row] - fixed[row];
      residuals[position] = fixed[row];
    }
    const monitor = Monitor.train(training, { ...settings, critical: 1, diagnostics: false });
    const { results } = stretch.monitor;
    const blank = (): Float64Array => new Float64Array(monitoredRows.length);
    const detectors = results.map(() => ({ values: blank(), boundary: blank() }));
    for (const [k, position] of monitoredRows.entries()) {
      monitor.push(sample.y[train + k], sample.x[train + k]);
      const { latest } = monitor;
      residuals[position] = latest.residual;
      for (const [result, { value, boundary }] of latest.detectors.entries()) {
        detectors[result].values[k] = value;
        detectors[result].boundary[k] = boundary * results[result].critical;
      }
    }
    return { trainingRows, monitoredRows, detectors };
  });
  return {
    keys: rows.map(({ key }) => key),
    labels: rows.map(({ label }) => label),
    y,
    fitted,
    residuals,
    stretches,
  };
}

function firstAtOrAfter(rows: PlacedRow[], key: number): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (rows[middle].key < key) low = middle + 1;
    else high = middle;
  }
  return low;
}
