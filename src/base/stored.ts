import * as v from "valibot";
import { type StoredFormat, unseal } from "./envelope.ts";
import { InputError } from "./errors.ts";

export const finite = v.pipe(v.number(), v.finite());
export const positive = v.pipe(finite, v.gtValue(0));
export const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
export const positiveCount = v.pipe(count, v.minValue(1));

/** Unseals `text` and checks its shape, which a checksum alone does not vouch for. */
export function readStored<T>(
  text: string,
  format: StoredFormat,
  schema: v.GenericSchema<unknown, T>,
  name: string,
): T {
  const parsed = v.safeParse(schema, unseal(text, format, name));
  if (parsed.success) return parsed.output;
  throw new InputError(`${name} is damaged: ${v.getDotPath(parsed.issues[0]) ?? "its state"} is not valid`);
}
