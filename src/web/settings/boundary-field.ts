import type { Field } from "./fields.ts";

export const BOUNDARY: Field = {
  name: "boundary",
  label: "Another boundary",
  kind: "text",
  byDefault: "a formula in x = k/m, in place of γ",
};
