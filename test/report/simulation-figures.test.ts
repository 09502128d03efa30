import { expect, test } from "vitest";
import { countsLength } from "../../src/engine/jobs/layout.ts";
import { startRun } from "../../src/engine/runs/run.ts";
import { studyFigure } from "../../src/report/study-figure.ts";
import { planStudy } from "../../src/study/plan.ts";

test("a drawn density of delays has the detected runs' fraction as its area, and their mean", () => {
  const design = {
    train: 20,
    horizon: 400,
    changeAt: 100,
    change: [1, 0],
    detector: "page",
    residuals: "plain",
  };
  const job = {
    kind: "study",
    seed: 1,
    experiments: [{ ...planStudy(design).experiments[0], thresholds: [2] }],
  };
  // 300 false alarms, 200 runs with no alarm, and 10 with each delay from 21 to 100.
  const counts = new Float64Array(countsLength(job)).fill(10, 120, 200);
  [counts[50], counts[0]] = [300, 200];
  const run = startRun({ command: "study", job, paper: false, critical: "asymptotic" }, 1300);
  const curve = studyFigure({ ...run, counts, finished: [[0, 1300]] }).panels[0].marks.at(-1).data;

  const step = curve[1].delay - curve[0].delay;
  const area = curve.reduce((sum, { density }) => sum + density * step, 0);
  const moment = curve.reduce((sum, { delay, density }) => sum + delay * density * step, 0);
  expect(area).toBeCloseTo(0.8, 2);
  expect(moment / area).toBeCloseTo(60.5, 1);
});
