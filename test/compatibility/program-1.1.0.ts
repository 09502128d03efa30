// A program written against 1.1.0. It names the exports that this release added, and must go on compiling and working.
import type * as Library from "page-cusum";

const ROWS = 90;
const TRAIN = 40;
const DOSE = Array.from({ length: ROWS }, (_, row) => (row * 5) % 7);
const Y = DOSE.map((dose, row) => ((row * 37) % 11) + dose / 2 + (row % 4) + (row < 55 ? 0 : 14));
const MONTHS = Y.map((_, row) => new Date(Date.UTC(2000, row)));

async function monitoring(library: typeof Library, savedByRelease?: string) {
  const x = DOSE.map((dose) => [dose]);
  const training: Library.TrainingData = { y: Y.slice(0, TRAIN), x: x.slice(0, TRAIN), names: ["dose"] };
  const design: Library.MonitorDesign = {
    detector: ["page", "range"],
    residuals: ["plain", "absolute", "slopes"],
    fit: "recursive",
    clip: 2,
    variance: "cosine",
  };
  const first = library.Monitor.train(training, { ...design, critical: 2.5 });
  for (let row = TRAIN; row < 56; row++) first.push(Y[row], x[row], `row ${row}`);
  const saved: string = first.save();
  const monitor = await library.Monitor.restore(savedByRelease ?? saved);
  for (let row = 56; row < ROWS; row++) monitor.push(Y[row], x[row], `row ${row}`);
  const latest: Library.LatestRow = monitor.latest;
  const diagnostics: Library.Diagnostic[] = monitor.diagnostics;

  const thresholds = await library.monitorThresholds(training, { robust: true, alpha: 0.1 });
  const robust = library.Monitor.train(training, thresholds);
  for (let row = TRAIN; row < ROWS; row++) robust.push(Y[row], x[row]);
  return { saved, answers: { results: monitor.results, latest, diagnostics, robust: robust.results } };
}

async function tables(library: typeof Library) {
  const records: Library.TableData = Y.flatMap((y, row) => [
    { month: MONTHS[row], shop: "north", sales: y, dose: DOSE[row], shift: "abc"[row % 3] },
    { month: MONTHS[row], shop: "south", sales: Y[(row * 7) % 50], dose: DOSE[row], shift: "abc"[row % 3] },
  ]);
  const options: Library.MonitorTableOptions = {
    y: "sales",
    x: ["dose"],
    factor: "shift",
    by: "shop",
    index: "month",
    train: MONTHS[TRAIN - 1],
    season: 4,
    trend: true,
    critical: 2.5,
  };
  const begun = await library.monitorTable(records, { ...options, to: "2004-02", state: null });
  const panel: Library.MonitorTableResult = await library.monitorTable(records, {
    ...options,
    state: begun.state,
  });
  const series: Library.SeriesResult[] = panel.series;

  const columns = await library.monitorTable(
    { y: Y },
    { y: "y", train: 15, restart: true, critical: 2, trace: true },
  );
  const alarms: unknown[] = [];
  async function* lines() {
    yield "y\n";
    for (const y of Y) yield `${y}\n`;
  }
  await library.monitorTable(lines(), {
    y: "y",
    train: TRAIN,
    critical: 2,
    onAlarm: (alarm) => alarms.push(alarm.stop),
  });
  const trace = columns.trace?.split("\n");
  return { data: panel.data, series, restarts: columns.series, traceLines: trace?.length, alarms };
}

/** `savedByRelease` is a monitor that 1.1.0 saved half-way, to go on from in place of this library's own. */
export async function useLibrary(library: typeof Library, savedByRelease?: string) {
  const { saved, answers } = await monitoring(library, savedByRelease);
  const design: Library.StudyOptions = {
    train: 30,
    horizon: 40,
    regressors: ["walk", "harmonic"],
    period: 6,
    errors: "exponential",
    errorMa: [0.3],
    noise: 0.5,
    detector: "page",
    residuals: "plain",
    paths: 100,
    backend: "cpu",
  };
  return { saved, answers: { ...answers, ...(await tables(library)), study: await library.study(design) } };
}
