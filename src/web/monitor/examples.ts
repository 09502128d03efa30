import { checkChoice } from "../../base/checks.ts";
import type { Settings } from "../settings/fields.ts";

interface Example {
  label: string;
  about: string;
  settings: Record<string, string>;
}

/** By the name of the file in `examples/`. */
export const EXAMPLES = new Map<string, Example>([
  [
    "nile",
    {
      label: "Nile",
      about:
        "The Nile’s annual flow at Aswan, which dropped after 1898. Data: Cobb (1978), from R’s datasets.",
      settings: { y: "flow", train: "25" },
    },
  ],
  [
    "seatbelts",
    {
      label: "Seat belts",
      about:
        "Passengers killed or seriously injured in Great Britain. Front seat belts became compulsory on 31 January 1983; rear seats are the control. Data: Harvey and Durbin (1986), from R’s datasets.",
      settings: { y: "log_front,log_rear", x: "petrol_price", season: "", train: "1981-12" },
    },
  ],
  [
    "casualties",
    {
      label: "A panel",
      about:
        "The same casualties as a long table, with a series for each seat. Data: Harvey and Durbin (1986), from R’s datasets.",
      settings: {
        y: "casualties",
        by: "seat",
        transform: "log",
        season: "",
        from: "1976",
        train: "1981-12",
        joint: "",
      },
    },
  ],
]);

/** An example's own settings, unless the address chooses responses itself. */
export function withExample(settings: Settings): Settings {
  const example = EXAMPLES.get(settings.get("example") ?? "");
  return example && !settings.has("y")
    ? new Map([...Object.entries(example.settings), ...settings])
    : settings;
}

export async function fetchExample(name: string): Promise<File> {
  const file = `${checkChoice("example", name, [...EXAMPLES.keys()])}.csv`;
  const response = await fetch(`examples/${file}`).catch(() => null);
  if (!response?.ok)
    throw new Error(`cannot load ${file}: the server gave ${response?.status ?? "no answer"}`);
  return new File([await response.blob()], file);
}
