import { checkFinite } from "../base/checks.ts";
import { InputError } from "../base/errors.ts";
import { type Formula, parseFormula } from "./formula.ts";
import type { Setting } from "./setting.ts";

/** An alarm is raised when a detector exceeds critical value × scale × boundary. */
export interface Boundary {
  /** Its height at monitored row k, after `train` training rows. It never falls as k grows. */
  at(train: number, k: number): number;
}

/** The settings that choose the boundary √m b(k/m). */
export interface BoundaryChoice {
  /** 0 beside a formula. */
  gamma: number;
  /** b(x), in place of the paper's. */
  boundary?: string;
}

/** g(m, k) of Fremdt, eq. (7): √m b(k/m), with b(x) = (1 + x)(x/(1 + x))^γ. */
export function boundary(train: number, monitored: number, gamma: number): number {
  return Math.sqrt(train) * (1 + monitored / train) * (monitored / (train + monitored)) ** gamma;
}

export function boundaryOf({ gamma, boundary: text }: BoundaryChoice): Boundary {
  if (text === undefined) return { at: (train, k) => boundary(train, k, gamma) };
  const formula = parseFormula("boundary", text);
  return {
    at: (train, k) => (k === 0 ? 0 : Math.sqrt(train) * Math.min(formula(k / train), MAX_HEIGHT)),
  };
}

/** γ = ½ is let through here, and `checkBoundary` then asks for a finite sample. */
export function checkExponent(gamma: number): number {
  if (checkFinite("gamma", gamma) < 0 || gamma > 0.5) {
    throw new InputError(
      `'gamma' must be at least 0 and below 0.5, or 0.5 with 'train' and 'horizon', not ${gamma}`,
    );
  }
  return Math.abs(gamma);
}

/** What stands for γ beside a formula. */
export function exponentBeside(gamma: unknown): 0 {
  if (gamma === undefined) return 0;
  throw new InputError("'gamma' and 'boundary' both choose the boundary; give one");
}

/** The x = k/m that stand for 0 and for an open end. The first leaves room for γ = 0.498. */
const MIN_RATIO = Math.exp(-600);
export const MAX_RATIO = 1e15;

/** Both keep a threshold, and what kernels multiply it by, within 32-bit floats. A higher boundary is never reached. */
const MAX_HEIGHT = 1e30;
const MAX_SCALE = 1e12;

/** A formula is examined at values of x this far apart, in log x: closely where rows lie, and thinly near 0. */
const PROBE_STEPS = { near: 1 / 64, far: 1 / 2, from: 1e-10 };

/** The first and last x = k/m of a setting. */
export function rangeOf(setting: Setting): [number, number] {
  if (setting.kind !== "sample") return [MIN_RATIO, setting.horizonRatio ?? MAX_RATIO];
  return [1 / setting.train, Math.min((setting.horizon ?? Infinity) / setting.train, MAX_RATIO)];
}

function probes([first, last]: [number, number]): number[] {
  const { near, far, from } = PROBE_STEPS;
  const ratios: number[] = [];
  for (let x = first; x < last; x *= Math.exp(x < from ? far : near)) ratios.push(x);
  return [...ratios, last];
}

/** A formula's boundary over the standard deviation of the sum, √(x (1 + x)), at the times t = x/(1 + x). */
export function formulaHeights(
  formula: Formula,
  range: [number, number],
): { times: number[]; heights: number[]; least: number } {
  const ratios = probes(range);
  const heights = ratios.map((x) => formula(x) / Math.sqrt(x * (1 + x)));
  return { times: ratios.map((x) => x / (1 + x)), heights, least: Math.min(...heights) };
}

/**
 * Whether the boundary has a threshold in the limit. By the law of the iterated logarithm, one that falls as fast as
 * √x towards 0 is crossed at once. One that falls hardly slower has its crossings at times too early to simulate.
 */
export function hasLimit(
  { gamma, boundary: text }: BoundaryChoice,
  horizonRatio: number | null = null,
): boolean {
  if (text === undefined) return gamma < 0.5;
  const formula = parseFormula("boundary", text);
  const { heights, least } = formulaHeights(formula, [MIN_RATIO, horizonRatio ?? MAX_RATIO]);
  const later = Math.sqrt(MIN_RATIO);
  return least > 0 && heights[0] > Math.max(Math.E * least, (1.1 * formula(later)) / Math.sqrt(later));
}

/** Whether it has a threshold with no horizon. The error of the training mean adds a multiple of x to the sum. */
export function hasOpenEnd(text: string): boolean {
  const formula = parseFormula("boundary", text);
  return !(formula(1e60) / 1e60 < (0.9999 * formula(1e30)) / 1e30);
}

/** Refuses a boundary that has no threshold in this setting. `finite` is the way to ask for a finite sample. */
export function checkBoundary(choice: BoundaryChoice, setting: Setting, finite = "'train'"): void {
  const { gamma, boundary: text } = choice;
  if (text === undefined) {
    if (gamma < 0.5 || (setting.kind === "sample" && setting.horizon !== null)) return;
    const needed = setting.kind === "sample" ? "'horizon'" : `${finite} and 'horizon'`;
    throw new InputError(
      `'gamma' must be at least 0 and below 0.5, not 0.5, unless a finite sample is given with ${needed}`,
    );
  }

  // A panel asks the same for each of its series.
  const key = JSON.stringify([text, setting]);
  if (key !== lastAccepted) checkFormula(text, setting, finite);
  lastAccepted = key;
}

let lastAccepted = "";

function checkFormula(text: string, setting: Setting, finite: string): void {
  const formula = parseFormula("boundary", text);
  const refusal = (why: string): InputError => new InputError(`'boundary' ${JSON.stringify(text)} ${why}`);
  const [first, last] = rangeOf(setting);
  // Closer to 0, a formula may fail by rounding alone.
  const ratios = probes([Math.min(Math.max(first, PROBE_STEPS.from), last), last]);
  const fault = findFault(ratios, ratios.map(formula));
  if (fault !== null) throw refusal(`must be positive and rising, but ${fault}`);
  if (last === MAX_RATIO && !hasOpenEnd(text)) {
    const end = setting.kind === "sample" ? "'horizon'" : `${finite} and 'horizon'`;
    throw refusal(
      `has no finite threshold: it grows more slowly than x, so the sum is sure to cross it in the end; give ${end}`,
    );
  }
  if (setting.kind !== "sample" && !hasLimit({ gamma: 0, boundary: text }, setting.horizonRatio)) {
    throw refusal(
      `has no finite threshold in the limit: it must be positive near x = 0 and fall clearly more slowly than sqrt(x), or it is crossed at once; give ${finite}`,
    );
  }
  const { least } = formulaHeights(formula, [first, last]);
  if (!(least > 1 / MAX_SCALE && least < MAX_SCALE))
    throw refusal(
      `is too ${least < 1 ? "small" : "large"}; multiply it by a constant that brings it nearer to 1`,
    );
}

function findFault(ratios: number[], values: number[]): string | null {
  const at = (index: number): string => `x = ${Number(ratios[index].toPrecision(3))}`;
  for (const [index, value] of values.entries()) {
    if (Number.isNaN(value)) return `it has no value at ${at(index)}`;
    if (value <= 0 || (index === 0 && value === Infinity))
      return `it is ${Number(value.toPrecision(3))} at ${at(index)}`;
    if (value < values[index - 1] * (1 - 1e-9)) return `it falls at ${at(index)}`;
  }
  return values.length > 1 && values.at(-1) === values[0] ? "it is constant" : null;
}
