import { METHODS } from "../../engine/jobs/job.ts";
import { FUNCTIONALS } from "../../model/functionals.ts";
import { TABLE_ALPHAS, TABLE_FUNCTIONALS, TABLE_GAMMAS } from "../../model/printed-critical-values.ts";
import type { Field } from "../settings/fields.ts";
import { BACKEND, THREADS } from "../settings/machine-fields.ts";

export const CELL_FIELDS: Field[] = [
  {
    name: "functional",
    label: "Functional",
    kind: "list",
    choices: FUNCTIONALS,
    initial: TABLE_FUNCTIONALS.join(),
  },
  { name: "gamma", label: "Boundary exponent γ", kind: "numbers", initial: TABLE_GAMMAS.join() },
  { name: "alpha", label: "False-alarm rate α", kind: "numbers", initial: TABLE_ALPHAS.join() },
];

export const LIMIT: Field = { name: "limit", label: "Limit", kind: "switch" };

export const SETTING_FIELDS = {
  grid: [{ name: "grid", label: "Points n", kind: "number", usual: "100000" }],
  limit: [{ name: "horizon-ratio", label: "Horizon ÷ training", kind: "number", usual: "no end" }],
  sample: [
    { name: "train", label: "Training rows m", kind: "number" },
    { name: "horizon", label: "Horizon N", kind: "number", usual: "no end" },
    { name: "parameters", label: "Parameters p", kind: "number", usual: "1" },
    { name: "known-sigma", label: "σ is known", kind: "switch" },
  ],
} satisfies Record<string, Field[]>;

export const METHOD: Field = {
  name: "method",
  label: "Method",
  kind: "text",
  choices: METHODS,
  usual: "bridge",
};
export const PATHS: Field = { name: "paths", label: "Paths", kind: "number" };

export const FURTHER_FIELDS: Field[] = [
  { name: "seed", label: "Seed", kind: "number", usual: "1" },
  { name: "precision", label: "Run until s.e. ≤", kind: "number", usual: "not set" },
  BACKEND,
  THREADS,
];

export const CRITICAL_FIELDS: Field[] = [
  ...CELL_FIELDS,
  LIMIT,
  ...Object.values<Field[]>(SETTING_FIELDS).flat(),
  METHOD,
  PATHS,
  ...FURTHER_FIELDS,
];
