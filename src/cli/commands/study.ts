import type { Command } from "commander";
import { PAPER_PROCESS } from "../../model/design.ts";
import { DETECTORS } from "../../model/detectors.ts";
import { ERROR_KINDS } from "../../model/error-processes.ts";
import { REGRESSORS } from "../../model/regressor-processes.ts";
import { PAPER_RESIDUALS } from "../../model/residuals.ts";
import { MONITOR_DEFAULTS, SIMULATED } from "../../monitor/settings.ts";
import { STUDY_DEFAULTS as DEFAULTS, type StudyOptions } from "../../study/options.ts";
import { listOption, numberListOption, numberOption } from "../arguments.ts";
import { addRobustFlags, CRITICAL_DEFAULT_HELP, RESIDUALS_HELP } from "../monitor/detection-flags.ts";
import { plotOption } from "../simulating.ts";
import type { SimulatingCommand } from "../simulating-command.ts";

function addDataFlags(command: Command): Command {
  const horizon = `${DEFAULTS.horizonRatio}m, or k* + ${DEFAULTS.rowsAfterChange} with a change`;
  return command
    .optionsGroup("Design:")
    .addOption(numberListOption("--train <list>", "training lengths m"))
    .addOption(numberOption("--horizon <n>", `rows monitored (default: ${horizon})`))
    .addOption(numberListOption("--change-at <list>", "first changed row k*, counting monitored rows from 1"))
    .addOption(
      numberListOption("--change <intercept,slope>", "how far the intercept and the first slope move"),
    )
    .addOption(numberOption("--spread-change <factor>", "what the change multiplies the errors by"))
    .addOption(
      listOption(
        "--regressors <list>",
        `${REGRESSORS.join(", ")}, or none (default: ${PAPER_PROCESS.regressors})`,
      ),
    )
    .addOption(numberOption("--period <rows>", `of season and harmonic (default: ${PAPER_PROCESS.period})`))
    .addOption(
      numberListOption("--garch <ω,α,β>", `the garch regressor's recursion (default: ${DEFAULTS.garch})`),
    )
    .addOption(numberOption("--ar <p>", "the monitor also regresses on the response's last p values"))
    .optionsGroup("Errors:")
    .addOption(numberOption("--error-variance <v>", `(default: ${DEFAULTS.errorVariance})`))
    .option("--errors <distribution>", `${ERROR_KINDS.join(", ")} (default: ${DEFAULTS.errors})`)
    .addOption(numberOption("--df <ν>", "degrees of freedom for --errors t"))
    .addOption(numberOption("--phi <φ>", "autocorrelation for --errors ar1"))
    .addOption(numberListOption("--error-ar <list>", "autoregressive coefficients"))
    .addOption(numberListOption("--error-ma <list>", "moving-average coefficients"))
    .addOption(numberListOption("--error-garch <α,β>", "GARCH(1, 1) volatility"))
    .addOption(
      numberListOption("--outliers <fraction,size>", "that fraction of errors is so many times as large"),
    )
    .addOption(numberOption("--noise <ratio>", "add white noise with this multiple of the errors' variance"));
}

export const study: SimulatingCommand<StudyOptions> = {
  name: "study",
  description: "measure sizes, power and delays of the detectors on simulated regressions",
  addOptions(command) {
    command
      .option("--paper", "the paper's whole simulation study, in place of a design")
      .option("--critical <kind>", `${SIMULATED.join(" or ")} thresholds (${CRITICAL_DEFAULT_HELP})`)
      .addOption(plotOption("the densities of the delays"));
    addDataFlags(command)
      .optionsGroup("Detection:")
      .addOption(
        numberListOption("--gamma <list>", `boundary exponents (default: ${MONITOR_DEFAULTS.gamma})`),
      )
      .addOption(
        numberListOption("--alpha <list>", `chances of a false alarm (default: ${MONITOR_DEFAULTS.alpha})`),
      )
      .addOption(listOption("--detector <list>", `${DETECTORS.join(", ")} (default: ${DEFAULTS.detector})`))
      .addOption(
        listOption(
          "--residuals <list>",
          `${RESIDUALS_HELP} (default: ${PAPER_RESIDUALS}; with --robust ${DEFAULTS.robustResiduals})`,
        ),
      );
    return addRobustFlags(command).option("--diagnostics", "count how often the monitor's diagnostics fire");
  },
  async plan(flags, earlier) {
    const [{ studyRun }, { nodePlatform }] = await Promise.all([
      import("../../study/request.ts"),
      import("../../node/platform.ts"),
    ]);
    return studyRun(nodePlatform, flags, earlier);
  },
};
