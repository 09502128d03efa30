import { checkGiven } from "../../base/checks.ts";
import { ALL_FUNCTIONALS } from "../../model/functionals.ts";
import type { CriticalOptions } from "../../thresholds/requests.ts";
import { boundaryOption, listOption, numberListOption } from "../arguments.ts";
import { boundaryGiven, plotOption, withSettingOptions } from "../simulating.ts";
import type { SimulatingCommand } from "../simulating-command.ts";

export const critical: SimulatingCommand<CriticalOptions> = {
  name: "critical",
  description: "critical values for any functional, γ, α and setting",
  addOptions: (command) =>
    withSettingOptions(
      command
        .addOption(listOption("--functional <list>", ALL_FUNCTIONALS.join(", ")))
        .addOption(
          numberListOption(
            "--gamma <list>",
            "boundary exponents, from 0 to below 0.5, or 0.5 with --horizon",
          ),
        )
        .addOption(boundaryOption())
        .addOption(numberListOption("--alpha <list>", "chances of a false alarm"))
        .addOption(plotOption("the critical values against γ")),
    ),
  plan: async (flags, earlier) => {
    checkGiven({ functional: flags.functional, gamma: boundaryGiven(flags), alpha: flags.alpha });
    return (await import("../../thresholds/requests.ts")).criticalRun(flags, earlier);
  },
};
