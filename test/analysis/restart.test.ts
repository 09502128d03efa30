import { expect, test } from "vitest";
import { stretchesOf } from "../../src/analysis/contract/result-types.ts";
import { analysed, csv, day, normals } from "./analysed.ts";

const normal = normals(3);
/** The level steps up by 5 on day 60, and down by 8 on day 160. */
const STEPS = Array.from({ length: 260 }, (_, days) => ({
  date: day(days),
  y: normal() + 5 * Number(days >= 60) - 8 * Number(days >= 160),
}));
const REQUEST = { y: ["y"], train: "40", restart: true };
const after = (date) => STEPS.filter((record) => record.date > date);

test.each([{}, { robust: true, clip: "none" }, { horizon: 70 }])(
  "each stretch is a new run on the rows after the alarm, with %j",
  async (options) => {
    const [series] = (await analysed(csv(STEPS), { ...REQUEST, ...options })).result.series;
    const stretches = stretchesOf(series);
    expect(stretches.map(({ results }) => results[0].direction)).toEqual(["up", "down", null]);
    for (const [index, stretch] of series.restarts.entries()) {
      const rows = after(stretches[index].results[0].label).slice(
        0,
        stretch.training.rows + stretch.monitoring.rows,
      );
      const [alone] = (await analysed(csv(rows), { ...REQUEST, ...options, restart: false })).result.series;
      expect(alone).toMatchObject(stretch);
    }
    expect(stretches.map(({ results }) => Math.sign(results[0].shift))).toEqual([1, -1, 0]);
    expect(series.monitoring).toMatchObject({ rows: series.results[0].stop, to: series.results[0].label });
  },
);

test("rows too few to train on again are shown as not monitored", async () => {
  const { result } = await analysed(csv(STEPS.slice(0, 80)), REQUEST);
  const [{ restarts, unmonitored, results }] = result.series;
  const rows = 40 - results[0].stop;
  expect(restarts).toEqual([]);
  expect(unmonitored).toEqual([
    { rows, from: day(80 - rows), to: day(79), reason: `training again, with ${rows} of 40 rows so far` },
  ]);
  expect(result.data.monitoring.rows).toBe(results[0].stop);
});

test("a sensor that sticks is trained on again once it moves", async () => {
  const stuck = STEPS.map((record, days) => (days >= 50 && days < 140 ? { ...record, y: 99 } : record));
  const { result, notices } = await analysed(csv(stuck), REQUEST);
  const [{ restarts, unmonitored }] = result.series;
  expect(unmonitored).toEqual([
    { rows: 80, from: day(51), to: day(130), reason: expect.stringMatching(/perfect fit/) },
  ]);
  expect(restarts[0].training.from).toBe(day(131));
  expect(notices.join()).toMatch(/cannot train "y" again on the rows from 2019-02-21/);
});

test.each([
  {},
  { ar: 1, trend: true, transform: "diff", residuals: "squared" },
  { season: true, factor: ["kind"], residuals: ["plain", "absolute"] },
])("the trace, the figures' traces and the results agree in every stretch, with %j", async (options) => {
  const records = STEPS.map((record, days) => ({ ...record, kind: days === 45 ? "odd" : "ab"[days % 2] }));
  let text = "";
  const onTrace = (piece) => {
    text += piece;
  };
  const analysis = await analysed(
    csv(records),
    { ...REQUEST, ...options, detector: ["page", "cusum"], critical: 1.8 },
    { keepRows: true, onTrace },
  );
  const [header, ...cells] = text
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  const lines = cells.map((line) => Object.fromEntries(header.map((name, column) => [name, line[column]])));
  const [traces, [timeline]] = [analysis.traces(0), analysis.timelines()];
  const stretches = stretchesOf(analysis.result.series[0]);
  expect(stretches.length).toBeGreaterThan(1);

  for (const [index, { results, training, monitoring }] of stretches.entries()) {
    const { trainingRows, monitoredRows, detectors } = traces.stretches[index];
    expect(trainingRows).toHaveLength(training.rows);
    expect(timeline.stretches[index].training).toEqual([
      traces.keys[trainingRows[0]],
      traces.keys[trainingRows.at(-1)],
    ]);
    for (const [at, { detector, residuals, stop, label, statistic, critical }] of results.entries()) {
      const own = lines.filter(
        ({ stretch, rule, kind }) => Number(stretch) === index + 1 && rule === detector && kind === residuals,
      );
      const column = (name) => own.map((line) => Number(line[name]));
      expect(own).toHaveLength(monitoring.rows);
      const crossing = own.find((line) => Number(line.detector) > Number(line.boundary));
      expect(crossing ? [Number(crossing.k), crossing.label] : [null, null]).toEqual([stop, label]);
      expect(Math.max(0, ...own.map((line) => (critical * line.detector) / line.boundary))).toBeCloseTo(
        statistic,
        10,
      );
      expect([...detectors[at].values]).toEqual(column("detector"));
      expect([...detectors[at].boundary]).toEqual(column("boundary"));
      expect(monitoredRows.map((row) => traces.residuals[row])).toEqual(column("residual"));
      expect(monitoredRows.map((row) => traces.y[row])).toEqual(column("y"));
      expect(timeline.stretches[index].alarms[at]?.stop ?? null).toBe(label && Date.parse(label));
    }
  }
});

test("the trace's first line is the definition's, and users' text stays text in it", async () => {
  const pieces = [];
  const text = 'name,"=a,b"\n-x,1\n+y,2\n@z,6\n"=1,2",8\n';
  await analysed(
    text,
    { y: ["=a,b"], index: ["name"], train: "3", gamma: 0, critical: 2 },
    { onTrace: (piece) => pieces.push(piece) },
  );
  const [, start, detector, boundary] = /^(.*),([^,]+),([^,]+)\n$/.exec(pieces.slice(1).join(""));
  expect(start).toBe(`"'=a,b",,1,1,"'=1,2",8,5,page,plain,`);
  expect(Number(detector)).toBeCloseTo(5 / Math.sqrt(7), 12);
  expect(Number(boundary)).toBeCloseTo(2 * Math.sqrt(3) * (1 + 1 / 3), 12);
});
