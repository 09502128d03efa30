/** A message of the core, and the field beside which it belongs, if any. */
export interface Problem {
  message: string;
  field?: string;
}

/**
 * A message starts with the flag or the file at fault, or else ends with the flag that would cure it.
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
  const file = Object.entries(files).find(([, name]) => name !== undefined && message.includes(name));
  const field = flags[0]?.index === 0 ? flags[0][1] : (file?.[0] ?? flags.at(-1)?.[1]);
  return { message, field };
}
