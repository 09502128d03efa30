import { FUNCTIONALS } from "../../model/functionals.ts";
import type { PValueOptions } from "../../thresholds/requests.ts";
import { listOption, numberListOption } from "../arguments.ts";
import { withSettingOptions } from "../simulating.ts";
import type { SimulatingCommand } from "../simulating-command.ts";

export const pvalue: SimulatingCommand<PValueOptions> = {
  name: "pvalue",
  description: "p-values of observed statistics",
  addOptions: (command) =>
    withSettingOptions(
      command
        .addOption(listOption("--functional <name>", FUNCTIONALS.join(", ")).makeOptionMandatory())
        .addOption(
          numberListOption("--gamma <g>", "boundary exponent, from 0 to below 0.5").makeOptionMandatory(),
        )
        .addOption(
          numberListOption(
            "--statistic <list>",
            "values of sup detector / (scale × boundary)",
          ).makeOptionMandatory(),
        ),
    ),
  plan: async (flags) => (await import("../../thresholds/requests.ts")).pValueRun(flags),
};
