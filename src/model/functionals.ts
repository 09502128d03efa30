import { MULTISCALE_FUNCTIONALS } from "./multiscale.ts";

/**
 * With D(t) for each, where r = (1 − t)/(1 − s). Stored counts are in this order, so a new entry goes last.
 */
export const FUNCTIONALS = [
  // W(t) − inf r W(s): Fremdt, Theorem 2 and Table 1.
  "page-one-sided",
  // sup |W(t) − r W(s)|: Fremdt, Theorem 1 and Table 2.
  "page",
  // W(t) and |W(t)|: Horváth, Hušková, Kokoszka and Steinebach (2004); for squares, Fremdt, Theorem 4.
  "cusum-one-sided",
  "cusum",
  // sup |W(t) − W(s)|: Gösmann, Kley and Dette (2021).
  "range",
] as const;

/** A functional sup D(t)/t^γ of a Wiener process W; `docs/critical-values.md` defines each D. */
export type Functional = (typeof FUNCTIONALS)[number];

export const ALL_FUNCTIONALS = [...FUNCTIONALS, ...MULTISCALE_FUNCTIONALS] as const;

/** A statistic whose null distribution is simulated; `docs/critical-values.md` defines each. */
export type AnyFunctional = (typeof ALL_FUNCTIONALS)[number];
