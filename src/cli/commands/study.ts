import type { Command } from "commander";
import { parseCritical, parseNumber } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { PAPER_PROCESS } from "../../model/design.ts";
import { DETECTORS } from "../../model/detectors.ts";
import { ERROR_KINDS } from "../../model/error-processes.ts";
import { REGRESSORS } from "../../model/regressor-processes.ts";
import { PAPER_RESIDUALS } from "../../model/residuals.ts";
import { MONITOR_DEFAULTS } from "../../monitor/settings.ts";
import { STUDY_DEFAULTS as DEFAULTS, STUDY_CRITICALS, type StudyOptions } from "../../study/options.ts";
import { boundaryOption, listOption, numberListOption, numberOption } from "../arguments.ts";
import { addRobustFlags, CRITICAL_DEFAULT_HELP, RESIDUALS_HELP } from "../monitor/detection-flags.ts";
import { plotOption } from "../simulating.ts";
import type { SimulatingCommand } from "../simulating-command.ts";
import { addLikeFlags, type LikeFlags, planLike } from "./study-like.ts";

/** `--train` stays text until it is known whether it may be a date. */
type StudyFlags = Omit<StudyOptions, "train" | "change"> & {
  train?: string;
  change?: number[][];
  like?: string;
};

const parseNumbers = (flag: string, text: string): number[] =>
  text.split(",").map((item) => parseNumber(flag, item));

/** The options that only `--like` gives a meaning. They are the same for every command that is built. */
let likeOptions: string[] = [];

function addDataFlags(command: Command): Command {
  const horizon = `${DEFAULTS.horizonRatio}m, or k* + ${DEFAULTS.rowsAfterChange} with a change`;
  return command
    .optionsGroup("Design:")
    .option("--train <list>", "training lengths m", (text, earlier?: string) =>
      earlier ? `${earlier},${text}` : text,
    )
    .addOption(numberOption("--horizon <n>", `rows monitored (default: ${horizon})`))
    .addOption(numberListOption("--change-at <list>", "first changed row k*, counting monitored rows from 1"))
    .option(
      "--change <intercept,slope>",
      "how far the intercept and the first slope move; repeat it for a power curve",
      (text, earlier: number[][] = []) => [...earlier, parseNumbers("--change", text)],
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

export const study: SimulatingCommand<StudyFlags> = {
  name: "study",
  description: "measure sizes, power and delays of the detectors on simulated regressions",
  addOptions(command) {
    command
      .option("--paper", "the paper's whole simulation study, in place of a design")
      .option(
        "--critical <kind|number>",
        `${STUDY_CRITICALS.join(", ")} or a number (${CRITICAL_DEFAULT_HELP})`,
        (text) => parseCritical(text, "--critical"),
      )
      .addOption(plotOption("the densities of the delays, or a power curve for several changes"));
    addDataFlags(command)
      .optionsGroup("Detection:")
      .addOption(
        numberListOption("--gamma <list>", `boundary exponents (default: ${MONITOR_DEFAULTS.gamma})`),
      )
      .addOption(boundaryOption())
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
    addRobustFlags(command).option(
      "--diagnostics",
      "also report how often each diagnostic fires, which is much slower",
    );
    likeOptions = addLikeFlags(command);
    return command;
  },
  async plan(flags, earlier) {
    if (flags.like !== undefined) return planLike(flags as unknown as LikeFlags, earlier);
    const stray = likeOptions.find((option) => option in flags);
    if (stray) throw new InputError(`'${stray}' needs 'like'`);
    const train = flags.train === undefined ? undefined : parseNumbers("--train", flags.train);
    // A list may be given in parts, so two lone numbers are one change.
    const change =
      flags.change?.length === 2 && flags.change.flat().length === 2 ? flags.change.flat() : flags.change;
    const [{ studyRun }, { nodePlatform }] = await Promise.all([
      import("../../study/request.ts"),
      import("../../node/platform.ts"),
    ]);
    return studyRun(nodePlatform, { ...flags, train, change }, earlier);
  },
};
