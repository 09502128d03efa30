import type { Command } from "commander";
import { checkGiven } from "../../base/checks.ts";
import { numberOption } from "../arguments.ts";
import type { SimulatingCommand } from "../simulating-command.ts";

export function addSlurmCommand(program: Command, commands: SimulatingCommand[]): void {
  program
    .command("slurm")
    .description("spread a simulating command over a Slurm job array, and merge the shards")
    .usage("--shards <n> --dir <folder> [options] -- <command...>")
    .argument("<command...>", `${commands.map(({ name }) => name).join(", ")}, with its flags`)
    .addOption(numberOption("--shards <n>", "tasks in the array"))
    .option("--dir <folder>", "for scripts, run files, logs and the result; all nodes must see it")
    .option("--wait", "wait for the jobs, and print the result")
    .option("--dry-run", "write the scripts and show the sbatch commands, but submit nothing")
    .optionsGroup("Passed on to Slurm:")
    .option("--partition <name>")
    .option("--merge-partition <name>", "for the merge job, which needs no GPU (default: --partition)")
    .option("--account <name>")
    .option("--time <limit>", "for each task")
    .option(
      "--gpus <[type:]n>",
      "for each task, which then fails without a working GPU, unless the command has --backend",
    )
    .option("--gres <list>", "for each task, such as gpu:1")
    .addOption(numberOption("--cpus <n>", "cores for each task (default: the command's --threads, or 1)"))
    .option(
      "--sbatch <option>",
      "any other option, such as --sbatch=--mem=1G; may be repeated",
      (option, all: string[] = []) => [...all, option],
    )
    .action(async (words, flags) => {
      checkGiven({ shards: flags.shards, dir: flags.dir });
      await (await import("../run-slurm.ts")).runSlurm(commands, words, flags);
    });
}
