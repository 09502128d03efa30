// The job for the multiscale functionals, which have no γ and exist only for a finite sample.
import { checkChoice } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { DEFAULT_METHOD, METHODS, type MultiscaleJob } from "../engine/jobs/job.ts";
import { checkSeed } from "../engine/runs/options.ts";
import { isMultiscale } from "../model/multiscale.ts";
import { resolveSetting, type SettingOptions } from "../model/setting.ts";

/** Beyond it, the rounding of the kernels' sums would show in a single row. */
const MAX_SCANNED_ROWS = 1e6;

interface MultiscaleOptions extends SettingOptions {
  method?: string;
  seed?: number;
  gamma?: unknown;
  boundary?: string;
  drawSigma?: boolean;
}

/** `functionals` holds at least one that is multiscale. */
export function multiscaleJob(functionals: string[], options: MultiscaleOptions): MultiscaleJob {
  const own = functionals.filter(isMultiscale);
  const subject = `'functional: ${own[0]}'`;
  const other = functionals.find((name) => !isMultiscale(name));
  if (other) throw new InputError(`${subject} has no γ and ${other} has one, so each needs a run of its own`);
  const stray = (["gamma", "boundary"] as const).find((option) => options[option] !== undefined);
  if (stray) throw new InputError(`${subject} has a boundary of its own, so it takes no '${stray}'`);
  if (options.drawSigma) throw new InputError(`${subject} takes no 'drawSigma'`);
  const setting = resolveSetting(options);
  if (setting.kind !== "sample")
    throw new InputError(`${subject} depends on the training length, so it needs 'train'`);

  const method = checkChoice("method", options.method ?? DEFAULT_METHOD, METHODS);
  if (method === "scan" && (setting.horizon ?? Infinity) > MAX_SCANNED_ROWS) {
    throw new InputError(
      `'method: scan' draws every row, so ${subject} needs a 'horizon' of at most ${MAX_SCANNED_ROWS}`,
    );
  }
  return { kind: "multiscale", seed: checkSeed(options.seed), method, setting, functionals: own };
}
