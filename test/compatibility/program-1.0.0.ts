// A program written against 1.0.0. It names every export and option, and must go on compiling and working.
import type * as Library from "page-cusum";

const Y = Array.from({ length: 60 }, (_, row) => ((row * 37) % 11) + (row % 4) / 2 + (row < 40 ? 0 : 9));
const X = Y.map((_, row) => [row % 4]);
const TRAIN = 30;

async function simulations(library: typeof Library) {
  const fractions: number[] = [];
  const tables: Library.TablesOptions = {
    method: "scan",
    grid: 200,
    paths: 2000,
    seed: 3,
    backend: "cpu",
    threads: 1,
    signal: new AbortController().signal,
    onProgress: ({ done, total }: Library.Progress) => fractions.push(done / total),
    onNotice: (message: string) => console.warn(message),
  };
  const functional: Library.Functional = "page";
  const critical: Library.CriticalOptions = {
    functional: [functional, "range"],
    gamma: 0.1,
    alpha: [0.05, 0.5],
    train: 20,
    horizon: 40,
    parameters: 2,
    paths: 2000,
    backend: "cpu",
  };
  const pValue: Library.PValueOptions = {
    functional,
    gamma: 0,
    statistic: 2,
    limit: true,
    horizonRatio: 3,
    paths: 2000,
    backend: "cpu",
  };
  const design: Library.StudyOptions = {
    train: 30,
    horizon: 60,
    changeAt: 10,
    change: [1, 0],
    gamma: 0,
    alpha: 0.1,
    detector: "page",
    residuals: "plain",
    garch: [0.5, 0.2, 0.3],
    errorVariance: 1,
    errors: "ar1",
    phi: 0.2,
    variance: "bartlett",
    lags: 2,
    critical: "asymptotic",
    paths: 500,
    backend: "cpu",
  };
  const [table]: Library.CriticalCell[] = (await library.paperTables(tables)).cells;
  const quantiles: Library.SimulationResult<Library.CriticalCell> = await library.criticalValues(critical);
  const tails: Library.SimulationResult<Library.PValueCell> = await library.pValues(pValue);
  const study: Library.StudyResult = await library.study(design);
  const [cell]: Library.StudyCell[] = study.cells;
  const median: number | null | undefined = cell.delay?.median;
  return { table, finished: fractions.at(-1), quantiles, tails, study, median };
}

async function monitoring(library: typeof Library, savedByRelease?: string) {
  const detector: Library.Detector[] = ["page", "cusum-up"];
  const residuals: Library.Residuals[] = ["plain", "squared"];
  const training: Library.TrainingData = { y: Y.slice(0, TRAIN), x: X.slice(0, TRAIN), names: ["dose"] };
  const request: Library.ThresholdRequest = { detector, gamma: 0, alpha: 0.1, critical: "asymptotic" };
  const thresholds: Library.Thresholds = await library.monitorThresholds(training, request);
  const critical = (name: Library.Detector, kind: Library.Residuals) =>
    kind === "plain" && typeof thresholds.critical === "function" ? thresholds.critical(name, kind) : 4;
  const options: Library.MonitorOptions = { detector, residuals, gamma: 0, horizon: 50, lags: 1, critical };

  const first: Library.Monitor = library.Monitor.train(training, options);
  for (let row = TRAIN; row < 41; row++) first.push(Y[row], X[row], `row ${row}`);
  const saved: string = first.save();
  const monitor = await library.Monitor.restore(savedByRelease ?? saved);
  const alarms: Library.DetectorResult[] = [];
  for (let row = 41; row < Y.length; row++) alarms.push(...monitor.push(Y[row], X[row], `row ${row}`));
  const coefficients: number[] = monitor.coefficients;
  const { results, monitored } = monitor;
  return { saved, answers: { alarms, results, coefficients, monitored, p: thresholds.pValue(results[0]) } };
}

/** `savedByRelease` is a monitor that 1.0.0 saved half-way, to go on from in place of this library's own. */
export async function useLibrary(library: typeof Library, savedByRelease?: string) {
  const { saved, answers } = await monitoring(library, savedByRelease);
  const refusal = await library
    .pValues({ functional: "page", gamma: 1, statistic: 1 })
    .catch((error) => error);
  return {
    saved,
    answers: {
      ...answers,
      ...(await simulations(library)),
      exact: [library.exactCriticalValue("cusum", 0.05), library.exactPValue("cusum-one-sided", 2)],
      refused: refusal instanceof library.InputError,
      deviceFields: Object.fromEntries(Object.keys(await library.devices()).map((key) => [key, true])),
    },
  };
}
