import type { Command } from "commander";
import { parseCritical } from "../../base/checks.ts";
import { CUSUM_DETECTORS, DETECTORS } from "../../model/detectors.ts";
import { RESIDUAL_KINDS, RESIDUALS } from "../../model/residuals.ts";
import { VARIANCES } from "../../monitor/scale.ts";
import {
  CLIP_WORDS,
  MONITOR_DEFAULTS as DEFAULTS,
  FITS,
  ROBUST_DEFAULTS,
  SIMULATED,
} from "../../monitor/settings.ts";
import { flagOf } from "../../report/flags.ts";
import { boundaryOption, listOption, numberOption } from "../arguments.ts";

export const RESIDUALS_HELP = RESIDUALS.map((kind) => `${kind} (${RESIDUAL_KINDS[kind].subject})`).join(", ");
export const CRITICAL_DEFAULT_HELP =
  "default: asymptotic; calibrated with a recursive fit or the cosine scale";

export function addDetectionFlags(command: Command): void {
  command
    .optionsGroup("Detection:")
    .addOption(
      listOption(
        "--detector <list>",
        `${DETECTORS.join(", ")}, or all for the first ${CUSUM_DETECTORS.length} (default: ${DEFAULTS.detector})`,
      ),
    )
    .addOption(listOption("--residuals <list>", `${RESIDUALS_HELP} (default: ${DEFAULTS.residuals})`))
    .addOption(
      numberOption(
        "--gamma <g>",
        `boundary exponent, from 0 to below 0.5, or 0.5 with --horizon (default: ${DEFAULTS.gamma})`,
      ),
    )
    .addOption(boundaryOption())
    .addOption(numberOption("--alpha <a>", `chance of a false alarm (default: ${DEFAULTS.alpha})`))
    .addOption(numberOption("--horizon <rows>", "monitor at most this many rows (default: no end)"))
    .option(
      "--critical <kind|number>",
      `${SIMULATED.join(", ")} or a number (${CRITICAL_DEFAULT_HELP})`,
      (text) => parseCritical(text, "--critical"),
    );
  addRobustFlags(command);
}

/** Shared by `monitor` and `study`. */
export function addRobustFlags(command: Command): Command {
  const meaning = Object.entries(ROBUST_DEFAULTS).map(([option, value]) => `${flagOf(option)} ${value}`);
  return command
    .optionsGroup("Keeping the false-alarm rate:")
    .option(
      "--robust",
      `for autocorrelation, heavy tails and trends: ${meaning.join(" ")} (the default with multiscale)`,
    )
    .option(
      "--fit <kind>",
      `${FITS.join(" or ")}, which is updated with every row (default: ${DEFAULTS.fit})`,
    )
    .option(
      "--clip <c>",
      `clip at c mean absolute residuals; or ${CLIP_WORDS.join(", ")} (default: ${DEFAULTS.clip})`,
      (text) => parseCritical(text, "--clip"),
    )
    .option("--variance <kind>", `the scale: ${VARIANCES.join(", ")} (default: ${DEFAULTS.variance})`)
    .addOption(numberOption("--lags <l>", "Bartlett's bandwidth (default: from the training length)"))
    .addOption(
      numberOption(
        "--cosines <b>",
        "the cosine scale's degrees of freedom (default: from the training length)",
      ),
    );
}
