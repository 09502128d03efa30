import { DATE_ORDERS } from "../../data/dates.ts";
import { DECIMALS } from "../../data/numbers.ts";
import { DETECTORS } from "../../model/detectors.ts";
import { RESIDUALS } from "../../model/residuals.ts";
import { VARIANCES } from "../../monitor/scale.ts";
import type { Field } from "../settings/fields.ts";

export const RESPONSES: Field = {
  name: "y",
  label: "Responses",
  kind: "list",
  initial: "",
  usual: "column names, or all",
};
export const REGRESSORS: Field = {
  name: "x",
  label: "Regressors",
  kind: "list",
  usual: "the intercept alone",
};

export const MAIN_FIELDS: Field[] = [
  {
    name: "train",
    label: "Training period",
    kind: "text",
    initial: "",
    hint: "A number of rows, or the date of the last one. Nothing should change within it.",
  },
  { name: "gamma", label: "Exponent γ", kind: "number", usual: "0.25" },
  { name: "alpha", label: "False alarms α", kind: "number", usual: "0.05" },
];

export const DETECTION_FIELDS: Field[] = [
  { name: "detector", label: "Detectors", kind: "list", choices: DETECTORS, usual: "page" },
  {
    name: "residuals",
    label: "Residuals",
    kind: "list",
    choices: RESIDUALS,
    usual: "plain",
    hint: "plain watches the level, squared the spread.",
  },
  {
    name: "critical",
    label: "Critical value",
    kind: "critical",
    usual: "asymptotic",
    hint: "asymptotic, calibrated (to this training length) or a number.",
  },
  { name: "variance", label: "Variance", kind: "text", choices: VARIANCES, usual: "plain" },
  { name: "lags", label: "Bartlett lags", kind: "number", usual: "automatic" },
  { name: "horizon", label: "Horizon in rows", kind: "number", usual: "no end" },
  { name: "segments", label: "Add the retrospective break", kind: "switch" },
];

export const READING_FIELDS: Field[] = [
  { name: "section", label: "Table or sheet", kind: "text", usual: "its name or number" },
  { name: "index", label: "Row labels", kind: "list", usual: "detected" },
  { name: "subtract", label: "Column to subtract", kind: "text", usual: "none" },
  { name: "from", label: "From date", kind: "text", usual: "the first row" },
  { name: "to", label: "To date", kind: "text", usual: "the last row" },
  { name: "missing", label: "Missing values", kind: "text", choices: ["error", "drop"], usual: "error" },
  { name: "decimal", label: "Decimal mark", kind: "text", choices: DECIMALS },
  { name: "date-order", label: "Date order", kind: "text", choices: DATE_ORDERS },
  { name: "na", label: "Codes for missing", kind: "numbers" },
  { name: "encoding", label: "Encoding", kind: "text", usual: "detected" },
  {
    name: "no-plot",
    label: "No plots",
    kind: "switch",
    hint: "Plots hold every row in memory.",
    pageOnly: true,
  },
];

export const JOIN_FIELDS: Field[] = [
  { name: "join-section", label: "Its table or sheet", kind: "text", usual: "its name or number" },
  { name: "join-index", label: "Its column of dates", kind: "list", usual: "detected" },
];

export const MONITOR_FIELDS: Field[] = [
  { name: "example", label: "Example", kind: "text", pageOnly: true },
  RESPONSES,
  REGRESSORS,
  ...MAIN_FIELDS,
  ...DETECTION_FIELDS,
  ...READING_FIELDS,
  ...JOIN_FIELDS,
];
