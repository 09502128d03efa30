import { InputError } from "./errors.ts";

/** One value or several. */
export type OneOrMany<T> = T | readonly T[];

// Stricter than Number(), which takes "", "0x10" and "Infinity".
const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function parseNumber(flag: string, text: string): number {
  if (!DECIMAL.test(text.trim())) throw new InputError(`${flag} needs a number, not "${text}"`);
  return Number(text);
}

export function parseCritical(text: string): string | number {
  return /^[a-z]/i.test(text) ? text : parseNumber("--critical", text);
}

export function checkCount(flag: string, value: number, least: number, most: number): number {
  if (!Number.isInteger(value)) throw new InputError(`${flag} must be a whole number, not ${value}`);
  if (value < least) throw new InputError(`${flag} must be at least ${least}, not ${value}`);
  if (value > most) throw new InputError(`${flag} must be at most ${most}, not ${value}`);
  return value;
}

export function checkFinite(flag: string, value: number): number {
  if (!Number.isFinite(value)) throw new InputError(`${flag} must be a finite number, not ${value}`);
  return value;
}

export function checkPositive(flag: string, value: number): number {
  if (checkFinite(flag, value) <= 0) throw new InputError(`${flag} must be positive, not ${value}`);
  return value;
}

export function checkChoice<T extends string>(flag: string, value: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice === undefined) {
    throw new InputError(`${flag} must be one of ${choices.join(", ")}, not "${value}"`);
  }
  return choice;
}

export function checkGamma(gamma: number): number {
  if (checkFinite("--gamma", gamma) < 0 || gamma >= 0.5) {
    throw new InputError(`--gamma must be at least 0 and below 0.5, not ${gamma}`);
  }
  return Math.abs(gamma);
}

export function checkAlpha(alpha: number): number {
  if (checkFinite("--alpha", alpha) <= 0 || alpha >= 1) {
    throw new InputError(`--alpha must lie strictly between 0 and 1, not ${alpha}`);
  }
  return alpha;
}

/** A list of distinct, checked values. */
export function checkList<In, Out>(
  flag: string,
  values: OneOrMany<In> | undefined,
  check: (value: In) => Out,
  most = 1000,
): Out[] {
  const list = (Array.isArray(values) ? values : values === undefined ? [] : [values]).map((v) => check(v));
  if (list.length === 0) throw new InputError(`${flag} needs at least one value`);
  if (list.length > most) throw new InputError(`${flag} takes at most ${most} values, not ${list.length}`);
  const repeated = list.find((value, index) => list.indexOf(value) !== index);
  if (repeated !== undefined) throw new InputError(`${flag} lists ${repeated} twice`);
  return list;
}
