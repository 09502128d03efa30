import { InputError } from "./errors.ts";
import { listedWithAnd } from "./wording.ts";

/** One value or several. */
export type OneOrMany<T> = T | readonly T[];

// Stricter than Number(), which takes "", "0x10" and "Infinity".
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** `subject` is what the message calls the value: the shell that has the text knows its flag or field. */
export function parseNumber(subject: string, text: string): number {
  if (!DECIMAL.test(text.trim())) throw new InputError(`${subject} needs a number, not "${text}"`);
  return Number(text);
}

export function parseCritical(text: string, subject: string): string | number {
  return /^[a-z]/i.test(text) ? text : parseNumber(subject, text);
}

/** Names all the options that are missing at once, so that a user need not try again for each. */
export function checkGiven(options: Record<string, unknown>): void {
  const missing = Object.keys(options).filter((option) => options[option] === undefined);
  if (missing.length === 0) return;
  const names = missing.map((option) => `'${option}'`);
  throw new InputError(`${listedWithAnd(names)} ${missing.length === 1 ? "is" : "are"} required`);
}

export function checkCount(option: string, value: number, min: number, max: number): number {
  if (!Number.isInteger(value)) throw new InputError(`'${option}' must be a whole number, not ${value}`);
  if (value < min) throw new InputError(`'${option}' must be at least ${min}, not ${value}`);
  if (value > max) throw new InputError(`'${option}' must be at most ${max}, not ${value}`);
  return value;
}

export function checkFinite(option: string, value: number): number {
  if (!Number.isFinite(value)) throw new InputError(`'${option}' must be a finite number, not ${value}`);
  return value;
}

export function checkPositive(option: string, value: number): number {
  if (checkFinite(option, value) <= 0) throw new InputError(`'${option}' must be positive, not ${value}`);
  return value;
}

export function checkChoice<T extends string>(option: string, value: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) {
    throw new InputError(`'${option}' must be one of ${choices.join(", ")}, not "${value}"`);
  }
  return choice;
}

export function checkGamma(gamma: number): number {
  if (checkFinite("gamma", gamma) < 0 || gamma >= 0.5) {
    throw new InputError(`'gamma' must be at least 0 and below 0.5, not ${gamma}`);
  }
  return Math.abs(gamma);
}

export function checkAlpha(alpha: number): number {
  if (checkFinite("alpha", alpha) <= 0 || alpha >= 1) {
    throw new InputError(`'alpha' must lie strictly between 0 and 1, not ${alpha}`);
  }
  return alpha;
}

/** A list of distinct, checked values. */
export function checkList<In, Out>(
  option: string,
  values: OneOrMany<In> | undefined,
  check: (value: In) => Out,
  max = 1000,
): Out[] {
  const list = (Array.isArray(values) ? values : values === undefined ? [] : [values]).map((v) => check(v));
  if (list.length === 0) throw new InputError(`'${option}' needs at least one value`);
  if (list.length > max) throw new InputError(`'${option}' takes at most ${max} values, not ${list.length}`);
  const repeated = list.find((value, index) => list.indexOf(value) !== index);
  if (repeated !== undefined) throw new InputError(`'${option}' lists ${repeated} twice`);
  return list;
}
