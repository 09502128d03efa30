import { DETECTORS } from "../../model/detectors.ts";
import type { StudyOptions } from "../../study/options.ts";
import { listOption, numberListOption, numberOption } from "../arguments.ts";
import { plotOption, type SimulatingCommand } from "../simulating.ts";

export const study: SimulatingCommand<StudyOptions> = {
  name: "study",
  description: "measure sizes, power and delays of the detectors on simulated regressions",
  addOptions: (command) =>
    command
      .option("--paper", "the paper's whole simulation study, in place of a design")
      .option("--critical <kind>", "asymptotic or calibrated thresholds (default: asymptotic)")
      .addOption(plotOption("the densities of the delays"))
      .optionsGroup("Design:")
      .addOption(numberListOption("--train <list>", "training lengths m"))
      .addOption(numberOption("--horizon <n>", "rows monitored (default: 5m, or k* + 2000 with a change)"))
      .addOption(
        numberListOption("--change-at <list>", "first changed row k*, counting monitored rows from 1"),
      )
      .addOption(numberListOption("--change <intercept,slope>", "how far the two coefficients move"))
      .addOption(numberListOption("--garch <ω,α,β>", "the regressor's recursion (default: 0.5,0.2,0.3)"))
      .addOption(numberOption("--error-variance <v>", "(default: 0.5)"))
      .option("--errors <distribution>", "gaussian, t or ar1 (default: gaussian)")
      .addOption(numberOption("--df <ν>", "degrees of freedom for --errors t"))
      .addOption(numberOption("--phi <φ>", "autocorrelation for --errors ar1"))
      .optionsGroup("Detection:")
      .addOption(numberListOption("--gamma <list>", "boundary exponents (default: 0.25)"))
      .addOption(numberListOption("--alpha <list>", "chances of a false alarm (default: 0.05)"))
      .addOption(
        listOption("--detector <list>", `${DETECTORS.join(", ")} (default: page,cusum,page-up,cusum-up)`),
      )
      .addOption(listOption("--residuals <list>", "(default: plain,squared)"))
      .option("--variance <kind>", "plain or bartlett (default: plain)")
      .addOption(numberOption("--lags <l>", "Bartlett's bandwidth (default: from the training length)")),
  async plan(flags, earlier) {
    const [{ studyRun }, { nodePlatform }] = await Promise.all([
      import("../../study/request.ts"),
      import("../../node/platform.ts"),
    ]);
    return studyRun(nodePlatform, flags, earlier);
  },
};
