import type { Command } from "commander";
import { parseCritical } from "../../base/checks.ts";
import { DETECTORS } from "../../model/detectors.ts";
import { listOption, numberOption } from "../arguments.ts";

export function addDetectionFlags(command: Command): void {
  command
    .optionsGroup("Detection:")
    .addOption(listOption("--detector <list>", `${DETECTORS.join(", ")}, or all (default: page)`))
    .addOption(
      listOption("--residuals <list>", "plain for the level, squared for the spread (default: plain)"),
    )
    .addOption(numberOption("--gamma <g>", "boundary exponent, from 0 to below 0.5 (default: 0.25)"))
    .addOption(numberOption("--alpha <a>", "chance of a false alarm (default: 0.05)"))
    .addOption(numberOption("--horizon <rows>", "monitor at most this many rows (default: no end)"))
    .option("--critical <kind|number>", "asymptotic, calibrated or a number (default: asymptotic)", (text) =>
      parseCritical(text, "--critical"),
    )
    .option("--variance <kind>", "plain, or bartlett for correlated errors (default: plain)")
    .addOption(numberOption("--lags <l>", "Bartlett's bandwidth (default: from the training length)"));
}
