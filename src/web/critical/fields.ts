import { DEFAULT_METHOD, DEFAULT_PATHS, METHODS, SAMPLINGS } from "../../engine/jobs/job.ts";
import { DEFAULT_SEED } from "../../engine/runs/options.ts";
import { ALL_FUNCTIONALS } from "../../model/functionals.ts";
import { MULTISCALE_FUNCTIONALS } from "../../model/multiscale.ts";
import { TABLE_ALPHAS, TABLE_FUNCTIONALS, TABLE_GAMMAS } from "../../model/printed-critical-values.ts";
import { DEFAULT_PARAMETERS, PAPER_GRID } from "../../model/setting.ts";
import { BOUNDARY } from "../settings/boundary-field.ts";
import { type Field, type Settings, splitList } from "../settings/fields.ts";
import { MACHINE_FIELDS } from "../settings/machine-fields.ts";

function takesGamma(settings: Settings): boolean {
  const functionals = splitList(settings.get("functional") ?? "");
  return !settings.has(BOUNDARY.name) && !MULTISCALE_FUNCTIONALS.some((name) => functionals.includes(name));
}

export const CELL_FIELDS: Field[] = [
  {
    name: "functional",
    label: "Functional",
    kind: "list",
    choices: ALL_FUNCTIONALS,
    initial: TABLE_FUNCTIONALS.join(),
  },
  {
    name: "gamma",
    label: "Boundary exponent γ",
    kind: "numbers",
    initial: (form) => (takesGamma(form) ? TABLE_GAMMAS.join() : undefined),
    byDefault: "none",
  },
  BOUNDARY,
  { name: "alpha", label: "False-alarm rate α", kind: "numbers", initial: TABLE_ALPHAS.join() },
];

export const LIMIT: Field = { name: "limit", label: "Limit", kind: "switch" };

export const SETTING_FIELDS = {
  grid: [{ name: "grid", label: "Points n", kind: "number", byDefault: String(PAPER_GRID) }],
  limit: [{ name: "horizon-ratio", label: "Horizon ÷ training", kind: "number", byDefault: "no end" }],
  sample: [
    { name: "train", label: "Training rows m", kind: "number" },
    { name: "horizon", label: "Horizon N", kind: "number", byDefault: "no end" },
    { name: "parameters", label: "Parameters p", kind: "number", byDefault: String(DEFAULT_PARAMETERS) },
    { name: "known-sigma", label: "σ is known", kind: "switch" },
  ],
} satisfies Record<string, Field[]>;

export const METHOD: Field = {
  name: "method",
  label: "Method",
  kind: "text",
  choices: METHODS,
  byDefault: DEFAULT_METHOD,
};
export const PATHS: Field = {
  name: "paths",
  label: "Paths",
  kind: "number",
  byDefault: (settings) =>
    String(DEFAULT_PATHS[METHODS.find((name) => name === settings.get("method")) ?? DEFAULT_METHOD]),
};

export const FURTHER_FIELDS: Field[] = [
  { name: "seed", label: "Seed", kind: "number", byDefault: String(DEFAULT_SEED) },
  { name: "precision", label: "Run until s.e. ≤", kind: "number", byDefault: "not set" },
  {
    name: "sampling",
    label: "Sampling",
    kind: "text",
    choices: SAMPLINGS,
    byDefault: "auto",
    hint: "importance pushes paths into the far tail; auto takes it where it is more precise.",
  },
];

export const CRITICAL_FIELDS: Field[] = [
  ...CELL_FIELDS,
  LIMIT,
  ...Object.values<Field[]>(SETTING_FIELDS).flat(),
  METHOD,
  PATHS,
  ...FURTHER_FIELDS,
  ...MACHINE_FIELDS,
];
