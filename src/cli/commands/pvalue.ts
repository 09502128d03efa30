import { checkGiven } from "../../base/checks.ts";
import { ALL_FUNCTIONALS } from "../../model/functionals.ts";
import type { PValueOptions } from "../../thresholds/requests.ts";
import { boundaryOption, listOption, numberListOption } from "../arguments.ts";
import { boundaryGiven, withSettingOptions } from "../simulating.ts";
import type { SimulatingCommand } from "../simulating-command.ts";

export const pvalue: SimulatingCommand<PValueOptions> = {
  name: "pvalue",
  description: "p-values of observed statistics",
  addOptions: (command) =>
    withSettingOptions(
      command
        .addOption(listOption("--functional <name>", ALL_FUNCTIONALS.join(", ")))
        .addOption(
          numberListOption("--gamma <g>", "boundary exponent, from 0 to below 0.5, or 0.5 with --horizon"),
        )
        .addOption(boundaryOption())
        .addOption(numberListOption("--statistic <list>", "values of sup detector / (scale × boundary)")),
    ),
  plan: async (flags, earlier) => {
    checkGiven({
      functional: flags.functional,
      gamma: boundaryGiven(flags),
      statistic: flags.statistic,
    });
    return (await import("../../thresholds/requests.ts")).pValueRun(flags, earlier);
  },
};
