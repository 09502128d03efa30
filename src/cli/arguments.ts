import { Option } from "commander";
import { parseNumber } from "../base/checks.ts";
import { FORMATS } from "../report/report.ts";

export function numberOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => parseNumber(`--${option.name()}`, text));
}

/** A comma-separated list. Repeating the flag adds to it. */
export function listOption(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, earlier: string[] = []) => [
    ...earlier,
    ...text.split(",").map((item) => item.trim()),
  ]);
}

export function numberListOption(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text, earlier: number[] = []) => [
    ...earlier,
    ...text.split(",").map((item) => parseNumber(`--${option.name()}`, item)),
  ]);
}

export function formatOption(): Option {
  return new Option("--format <name>", "output format").choices(FORMATS).default("text");
}

export function boundaryOption(): Option {
  return new Option(
    "--boundary <formula>",
    'in place of --gamma: the boundary √m b(x) as a formula b in x = k/m, such as "1 + x"',
  );
}
