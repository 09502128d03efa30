import { boundary } from "../model/detectors.ts";
import { Monitor } from "../monitor/monitor.ts";
import { computeResiduals, fitLeastSquares } from "../monitor/regression.ts";
import type { Analysis } from "./analyse.ts";
import { sampleOf } from "./job.ts";

/** What the figures draw for one response. */
export interface Traces {
  /** For every row. */
  y: number[];
  residuals: Float64Array;
  /** For each result and monitored row, in units of the scale. */
  detectors: { values: Float64Array; boundary: Float64Array }[];
}

/** Runs the kept rows through a fresh monitor, so that monitoring itself need store nothing. */
export function tracesOf({ job, history, result }: Analysis, response: number): Traces {
  const { settings, training, monitoring } = job;
  const sample = sampleOf(settings, history, response);
  const trainingSample = sampleOf(settings, history.slice(0, training.rows), response);
  const monitor = Monitor.train(trainingSample, { ...settings, critical: 1 });
  const shape = new Float64Array(monitoring.rows).map((_, k) =>
    boundary(training.rows, k + 1, settings.gamma),
  );
  const detectors = result.series[response].results.map(({ critical }) => ({
    values: new Float64Array(shape.length),
    boundary: shape.map((g) => critical * g),
  }));
  for (const [k, g] of shape.entries()) {
    monitor.push(sample.y[training.rows + k], sample.x[training.rows + k]);
    for (const [index, { current }] of monitor.results.entries()) detectors[index].values[k] = current * g;
  }
  return { y: sample.y, residuals: computeResiduals(fitLeastSquares(trainingSample), sample), detectors };
}
