/** A message of the core, and the field beside which it belongs, if any. */
export interface Problem {
  message: string;
  field?: string;
}

/**
 * A message starts with the flag or the file at fault, or else ends with the flag that would cure it.
 * One with neither is about the data, if the form takes any.
 *
 * @param files the name of the file chosen in each file field.
 */
export function locateProblem(
  message: string,
  names: string[],
  files: Record<string, string | undefined>,
): Problem {
  // What is in quotes is the visitor's own text, which may look like a flag.
  const flags = [...message.replace(/"[^"]*"/g, "").matchAll(/--([a-z-]+)/g)].filter(([, name]) =>
    names.includes(name),
  );
  // The longest name first, since "data.csv" also holds "a.csv".
  const [file] = Object.entries(files)
    .filter(([, name]) => name !== undefined && message.includes(name))
    .sort(([, one = ""], [, other = ""]) => other.length - one.length);
  const field =
    flags[0]?.index === 0 ? flags[0][1] : (file?.[0] ?? flags.at(-1)?.[1] ?? Object.keys(files)[0]);
  return { message, field };
}
