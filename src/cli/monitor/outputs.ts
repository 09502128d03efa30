import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { Analysis } from "../../analysis/contract/host.ts";
import { InputError } from "../../base/errors.ts";
import { checkSize, LIMITS } from "../../data/index.ts";
import { reasonOf, writeAtomically } from "../../node/files.ts";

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
  const { plotText } = await import("../../report/monitor/plot.ts");
  writeAtomically(path, plotText(analysis, /\.svg$/i.test(path) ? "svg" : "html", basename(sourceName)));
}
