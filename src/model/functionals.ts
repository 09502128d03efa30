export const FUNCTIONALS = ["page-one-sided", "page", "cusum-one-sided", "cusum", "range"] as const;

/** A functional sup D(t)/t^γ of a Wiener process; `docs/critical-values.md` defines each D. */
export type Functional = (typeof FUNCTIONALS)[number];
