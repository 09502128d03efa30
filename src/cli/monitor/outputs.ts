import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Analysis } from "../../analysis/analyse.ts";
import { InputError } from "../../base/errors.ts";
import { checkSize, LIMITS } from "../../data/source.ts";
import { reasonOf, writeAtomically } from "../../node/files.ts";
import { withFlags } from "../../report/flags.ts";
import { monitorReport } from "../../report/monitor.ts";

/** Refuses, before any work is done, a path that cannot be written or that the command also uses otherwise. */
export function checkWritable(flag: string, path: string, others: (string | undefined)[]): void {
  const real = (file: string): string => (existsSync(file) ? realpathSync(file) : resolve(file));
  if (others.some((other) => other !== undefined && real(other) === real(path))) {
    throw new InputError(`${flag} ${path} would overwrite another of this command's files`);
  }
  try {
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw new InputError(`${flag}: cannot write ${path}: ${reasonOf(error)}`);
  }
  if (existsSync(path) && !statSync(path).isFile()) throw new InputError(`${flag} ${path} is not a file`);
}

export function checkPlotName(path: string): void {
  if (!/\.(svg|html?)$/i.test(path)) throw new InputError(`--plot must end in .svg or .html, not "${path}"`);
}

/** Null before the first run. */
export function readState(path: string): string | null {
  if (!existsSync(path)) return null;
  checkSize(`--state ${path}`, statSync(path).size, LIMITS.archiveBytes);
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${reasonOf(error)}`);
  }
}

export async function writePlot(path: string, analysis: Analysis, sourceName: string): Promise<void> {
  const [{ figureToSvg }, { monitorFigure }, { monitorHtml }] = await Promise.all([
    import("../../report/svg.ts"),
    import("../../report/monitor-figure.ts"),
    import("../../report/monitor-html.ts"),
  ]);
  if (/\.svg$/i.test(path)) {
    writeAtomically(path, figureToSvg(monitorFigure(analysis)));
    return;
  }
  const { result, notices } = analysis;
  const svgs = result.series.map((_, response) => figureToSvg(monitorFigure(analysis, [response])));
  writeAtomically(
    path,
    monitorHtml(
      `Change-point monitoring of ${basename(sourceName)}`,
      monitorReport(result),
      notices.map(withFlags),
      svgs,
    ),
  );
}
