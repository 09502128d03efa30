import { resolve } from "node:path";
import { InputError } from "../base/errors.ts";
import type { Run, UserTask } from "../engine/runs/run.ts";
import type { Estimates } from "../engine/runs/simulate.ts";
import { checkWritable, writeAtomically } from "../node/files.ts";
import { criticalReport, pValueReport } from "../report/critical.ts";
import type { Figure } from "../report/figure.ts";
import { studyReport } from "../report/study.ts";
import type { Report } from "../report/table.ts";
import { criticalResult, pValueResult } from "../thresholds/results.ts";

/** What a run has to show. A simulating command and `merge` both end here, so they print the same. */
export interface Outcome extends Estimates {
  report: Report;
  /** Plotting libraries load only if this is called. */
  figure?(): Promise<Figure>;
}

/**
 * How to read the outcome off a run of this task. It loads only what that takes.
 *
 * @param long a row for each cell of `tables`, as `critical` prints, in place of the paper's layout.
 */
export async function outcomeReader(task: UserTask, long = false): Promise<(run: Run) => Outcome> {
  if (task.command === "study") {
    const { studyResult } = await import("../study/results.ts");
    return (run) => {
      const result = studyResult({ ...run, task });
      const figure = async (): Promise<Figure> =>
        (await import("../report/study-figure.ts")).studyFigure({ ...run, task });
      return { cells: result.cells, report: studyReport(result), figure };
    };
  }
  return (run) => {
    if (task.command === "pvalue") {
      const result = pValueResult({ ...run, task });
      return { cells: result.cells, report: pValueReport(result) };
    }
    const result = criticalResult({ ...run, task });
    const figure = async (): Promise<Figure> =>
      (await import("../report/critical-figure.ts")).criticalFigure(result);
    const layout = task.command === "tables" && !long ? "paper" : "long";
    return { cells: result.cells, report: criticalReport(result, layout), figure };
  };
}

export function checkPlottable(task: UserTask): void {
  if (task.command === "pvalue") throw new InputError("--plot has nothing to draw for p-values");
  if (task.job.kind === "multiscale" || (task.job.kind === "functionals" && task.job.boundary !== undefined))
    throw new InputError("--plot draws critical values against γ, and this boundary has no γ");
  if (task.command === "study" && task.job.experiments.every(({ change }) => change === null)) {
    throw new InputError("--plot draws detection delays, so it needs --change-at and --change");
  }
}

export function checkPlotPath(path: string, runFiles: string[]): void {
  if (runFiles.some((file) => resolve(file) === resolve(path)))
    throw new InputError(`--plot would overwrite the run file ${path}`);
  if (!/\.svg$/i.test(path)) throw new InputError(`--plot must name an .svg file, not "${path}"`);
  checkWritable("--plot", path);
}

export async function writePlot(path: string | undefined, { figure }: Outcome): Promise<void> {
  if (path === undefined || !figure) return;
  const { figureToSvg } = await import("../report/svg.ts");
  writeAtomically(path, figureToSvg(await figure()));
}
