import { type Command, Option } from "commander";
import { BACKEND_CHOICES, type BackendChoice, HARDWARE } from "../engine/backends/backend.ts";
import { DEFAULT_METHOD, DEFAULT_PATHS, METHODS, SAMPLINGS } from "../engine/jobs/job.ts";
import { DEFAULT_BACKEND, DEFAULT_SEED } from "../engine/runs/options.ts";
import { isMultiscale } from "../model/multiscale.ts";
import { DEFAULT_PARAMETERS, PAPER_GRID } from "../model/setting.ts";
import { STUDY_DEFAULTS } from "../study/options.ts";
import type { CriticalOptions } from "../thresholds/requests.ts";
import { formatOption, numberOption } from "./arguments.ts";
import type { SimulatingCommand } from "./simulating-command.ts";

export function methodOption(): Option {
  const description = `bridge samples the extremes between a few dozen points; scan draws every step (default: ${DEFAULT_METHOD})`;
  return new Option("--method <name>", description).choices(METHODS);
}

export function withMachineOptions(command: Command, defaultBackend: BackendChoice): Command {
  return command
    .addOption(
      new Option("--backend <name>", `where to simulate (default: ${defaultBackend})`).choices(
        BACKEND_CHOICES,
      ),
    )
    .option(
      "--adapter <name|n>",
      `which GPU: its number in devices, a part of its name, or ${HARDWARE} (default: the fastest)`,
    )
    .addOption(numberOption("--threads <n>", "for the cpu back end (default: one for each core)"));
}

export function plotOption(what: string): Option {
  return new Option("--plot <file.svg>", `draw ${what}`);
}

/** What settles the boundary, or undefined if nothing does. A multiscale functional has its own. */
export function boundaryGiven({ functional, boundary, gamma }: Omit<CriticalOptions, "alpha">): unknown {
  return boundary ?? gamma ?? [functional].flat().find(isMultiscale);
}

export function withSettingOptions(command: Command): Command {
  return command
    .optionsGroup("Setting (one of --grid, --limit and --train):")
    .addOption(numberOption("--grid <n>", `the times k/n, as in the paper (default: ${PAPER_GRID})`))
    .option("--limit", "all times: the distribution of the limit theorem")
    .addOption(numberOption("--horizon-ratio <t>", "with --limit: monitor for t times the training length"))
    .addOption(numberOption("--train <m>", "the exact distribution for m Gaussian training rows"))
    .addOption(numberOption("--horizon <n>", "with --train: monitor n rows (default: no end)"))
    .addOption(
      numberOption(
        "--parameters <p>",
        `with --train: regression parameters (default: ${DEFAULT_PARAMETERS})`,
      ),
    )
    .option("--known-sigma", "with --train: σ is known, not estimated")
    .optionsGroup("Simulation:")
    .addOption(methodOption())
    .addOption(
      new Option(
        "--sampling <name>",
        "importance pushes paths into the tail and weighs them; auto takes it where it is more precise (default: auto)",
      ).choices(SAMPLINGS),
    )
    .option("--draw-sigma", "draw an estimate of σ for each path, as releases before 1.2 do");
}

export function defineSimulating(
  program: Command,
  { name, description, addOptions }: SimulatingCommand,
): Command {
  const paths =
    name === "study"
      ? `replications (default: ${STUDY_DEFAULTS.replications})`
      : `paths (default: ${METHODS.map((method) => `${DEFAULT_PATHS[method]} for ${method}`).join(", ")}, or as many as a tail needs)`;
  const command = addOptions(program.command(name).description(description).addOption(formatOption()))
    .optionsGroup("Simulation:")
    .addOption(numberOption("--paths <n>", paths))
    .addOption(
      numberOption(
        "--precision <e>",
        `simulate until every ${name === "study" ? "rate's " : ""}standard error is at most e`,
      ),
    )
    .addOption(numberOption("--seed <s>", `(default: ${DEFAULT_SEED})`));
  return withMachineOptions(command, DEFAULT_BACKEND)
    .option("--checkpoint <file>", "save the run here as it goes, and resume from here")
    .option("--shard <i/n>", "simulate only the i-th of n parts, for merge")
    .option("--same-as <file>", "simulate as this run file does, to add a shard to an earlier release's");
}

export function addSimulatingCommand(program: Command, definition: SimulatingCommand): void {
  defineSimulating(program, definition).action(async (flags) =>
    (await import("./run-simulation.ts")).runSimulation(definition, flags),
  );
}
