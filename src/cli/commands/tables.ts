import { Option } from "commander";
import { PAPER_GRID } from "../../model/setting.ts";
import type { TablesOptions } from "../../thresholds/requests.ts";
import { numberOption } from "../arguments.ts";
import { methodOption, plotOption } from "../simulating.ts";
import type { SimulatingCommand } from "../simulating-command.ts";

export function longOption(): Option {
  return new Option("--long", "for tables: a row for each value, with its error and the paper's figure");
}

export const tables: SimulatingCommand<TablesOptions> = {
  name: "tables",
  description: "regenerate the paper's Tables 1 and 2 of critical values",
  addOptions: (command) =>
    command
      .addOption(numberOption("--grid <n>", `points on each path (default: ${PAPER_GRID})`))
      .addOption(longOption())
      .addOption(plotOption("the critical values against γ"))
      .optionsGroup("Simulation:")
      .addOption(methodOption()),
  plan: async (flags) => (await import("../../thresholds/requests.ts")).tablesRun(flags),
};
