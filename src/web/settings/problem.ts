import { namedOptions } from "../../report/flags.ts";
import { optionOf } from "./fields.ts";

/** A message of the core, and the field beside which it belongs, if any. */
export interface Problem {
  message: string;
  field?: string;
}

/**
 * A message starts with the option or the file at fault, or else ends with the option that would cure it.
 * One with neither is about the data, if the form takes any.
 *
 * @param files the name of the file chosen in each file field.
 */
export function locateProblem(
  message: string,
  names: string[],
  files: Record<string, string | undefined>,
): Problem {
  const named = namedOptions(message).flatMap(({ option, index }) =>
    names.filter((name) => optionOf(name) === option).map((name) => ({ name, index })),
  );
  // The longest name first, since "data.csv" also holds "a.csv".
  const [file] = Object.entries(files)
    .filter(([, name]) => name !== undefined && message.includes(name))
    .sort(([, one = ""], [, other = ""]) => other.length - one.length);
  const field =
    named[0]?.index === 0 ? named[0].name : (file?.[0] ?? named.at(-1)?.name ?? Object.keys(files)[0]);
  return { message, field };
}
