import { cellsOf, type Design, type Experiment, meanVolatility } from "../../../model/design.ts";
import { Monitor } from "../../../monitor/monitor.ts";
import { standardisedStudent } from "../../../random/scores.ts";
import { normals, STREAMS } from "../../../random/streams.ts";
import type { StudyJob } from "../../jobs/job.ts";

/** The rows of one replication: those of training, then those monitored. */
export function replicate(design: Design, seed: number, path: number): { y: number[]; x: number[][] } {
  const { train, horizon, change, errors } = design;
  const [omega, alpha, beta] = design.garch;
  const draws = normals({ seed, path, stream: STREAMS.STUDY_STREAM });
  const toError = errors.kind === "t" ? standardisedStudent(errors.df) : (score: number) => score;
  const phi = errors.kind === "ar1" ? errors.phi : 0;

  const data = { y: [] as number[], x: [] as number[][] };
  let volatility = meanVolatility(design.garch);
  let error = 0;
  for (let row = 1; row <= train + horizon; row++) {
    const z = draws.next().value;
    const x = 1 + Math.sqrt(volatility) * z;
    volatility = omega + alpha * z ** 2 + beta * volatility;
    // The first error comes from the stationary distribution.
    error = phi * error + (row === 1 ? 1 : Math.sqrt(1 - phi ** 2)) * toError(draws.next().value);
    const [intercept, slope] = change && row - train >= change.at ? change.by : [0, 0];
    data.y.push(1 + intercept + (1 + slope) * x + Math.sqrt(design.errorVariance) * error);
    data.x.push([x]);
  }
  return data;
}

function experimentStops(experiment: Experiment, seed: number, path: number): number[] {
  const { train, lags, thresholds } = experiment;
  const { y, x } = replicate(experiment, seed, path);
  const training = { y: y.slice(0, train), x: x.slice(0, train) };
  return cellsOf(experiment).map(({ detector, residuals, gamma }, cell) => {
    const monitor = Monitor.train(training, { detector, residuals, gamma, lags, critical: thresholds[cell] });
    for (let row = train; row < y.length; row++) {
      if (monitor.push(y[row], x[row]).length > 0) return monitor.monitored;
    }
    return 0;
  });
}

/** The stopping times of one replication, from the library's own monitor. 0 is no alarm. */
export function studyStops({ experiments, seed }: StudyJob, path: number): number[] {
  return experiments.flatMap((experiment) => experimentStops(experiment, seed, path));
}
