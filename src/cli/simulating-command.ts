import type { Command } from "commander";
import type { SimulationOptions } from "../engine/runs/options.ts";
import type { Run, UserTask } from "../engine/runs/run.ts";
import type { Format } from "../report/report.ts";

export interface SimulatingFlags extends SimulationOptions {
  format: Format;
  long?: boolean;
  plot?: string;
  checkpoint?: string;
  shard?: string;
  sameAs?: string;
}

/** A command that simulates. `slurm` reads these too, to learn the job without running it. */
export interface SimulatingCommand<Flags = object> {
  name: string;
  description: string;
  addOptions(command: Command): Command;
  /** Checks the flags and gives the run, not yet begun. `earlier` is the task of a run file to be resumed. */
  plan(flags: Flags & SimulatingFlags, earlier?: UserTask): Promise<Run<UserTask>>;
}
