import { MISSING_POLICIES } from "../../analysis/contract/request.ts";
import { TRANSFORMS } from "../../analysis/contract/term-options.ts";
import {
  DATE_ORDERS,
  DECIMALS,
  DUPLICATE_POLICIES,
  FILL_CODE_POLICIES,
  WEEK_CALENDARS,
} from "../../data/index.ts";
import { DETECTORS } from "../../model/detectors.ts";
import { RESIDUAL_KINDS, RESIDUALS } from "../../model/residuals.ts";
import { VARIANCES } from "../../monitor/scale.ts";
import { CLIP_WORDS, FITS, MONITOR_DEFAULTS, SIMULATED } from "../../monitor/settings.ts";
import { groupsOf } from "../../report/fields.ts";
import { BOUNDARY } from "../settings/boundary-field.ts";
import type { Field } from "../settings/fields.ts";
import { isAuto, movingDefaults } from "./defaults.ts";

/** A choice among policies, of which the core lists its default first. */
function policy(name: string, label: string, choices: readonly string[]): Field {
  return { name, label, kind: "text", choices, byDefault: choices[0] };
}

const RESIDUALS_HINT = groupsOf([...RESIDUALS], (kind) => RESIDUAL_KINDS[kind].subject)
  .map(([subject, kinds]) => `${kinds.join(" or ")} for the ${subject}`)
  .join("; ");

export const RESPONSES: Field = {
  name: "y",
  label: "Responses",
  kind: "list",
  byDefault: "the only numeric column",
};
export const REGRESSORS: Field = {
  name: "x",
  label: "Regressors",
  kind: "list",
  byDefault: "the intercept alone",
};

export const MAIN_FIELDS: Field[] = [
  {
    name: "train",
    label: "Training period",
    kind: "text",
    byDefault: "about the first quarter",
    hint: "A number of rows, a share such as 50%, or the date of the last row. Nothing should change within it.",
  },
  {
    name: "auto",
    label: "Choose the model and the monitor",
    kind: "switch",
    hint: "From the training rows. This is always done if the training period is left blank.",
  },
  { name: "alpha", label: "False alarms α", kind: "number", byDefault: String(MONITOR_DEFAULTS.alpha) },
  {
    name: "robust",
    label: "Robust",
    kind: "switch",
    hint: "Allows for autocorrelation, heavy tails and trending regressors. Alarms come somewhat later.",
  },
];

export const MODEL_FIELDS: Field[] = [
  { name: "trend", label: "A linear trend", kind: "switch" },
  {
    name: "season",
    label: "Seasonal dummies",
    kind: "switchOrNumber",
    byDefault: "rows a cycle, or time,weekday",
  },
  { name: "harmonics", label: "Harmonics", kind: "number", byDefault: "none" },
  { name: "period", label: "Period in rows", kind: "number", byDefault: "a year" },
  { name: "ar", label: "Response lags", kind: "number", byDefault: "none" },
  {
    name: "transform",
    label: "Transform",
    kind: "text",
    choices: TRANSFORMS,
    byDefault: (form) => (isAuto(form) ? "chosen" : "none"),
  },
  { name: "subtract", label: "Column to subtract", kind: "text", byDefault: "none" },
];
export const FACTORS: Field = {
  name: "factor",
  label: "Columns of categories",
  kind: "list",
  byDefault: "none",
};

export const BY: Field = {
  name: "by",
  label: "A series for each value of",
  kind: "text",
  byDefault: "no column",
};
export const PANEL_FIELDS: Field[] = [
  { name: "joint", label: "Hold α over all series and detectors", kind: "switch" },
  {
    name: "groups",
    label: "Groups to allow for",
    kind: "number",
    byDefault: "those in the file",
    hint: "For a joint α, where more groups are to come.",
  },
  { name: "restart", label: "Train again after an alarm", kind: "switch" },
  { name: "long", label: "List every series, however many", kind: "switch" },
];

export const DETECTION_FIELDS: Field[] = [
  {
    name: "detector",
    label: "Detectors",
    kind: "list",
    choices: DETECTORS,
    byDefault: (form) => movingDefaults(form).detector,
  },
  {
    name: "residuals",
    label: "Residuals",
    kind: "list",
    choices: RESIDUALS,
    byDefault: MONITOR_DEFAULTS.residuals,
    hint: `${RESIDUALS_HINT}.`,
  },
  { name: "gamma", label: "Exponent γ", kind: "number", byDefault: String(MONITOR_DEFAULTS.gamma) },
  { name: "fit", label: "Fit", kind: "text", choices: FITS, byDefault: (form) => movingDefaults(form).fit },
  { name: "horizon", label: "Horizon in rows", kind: "number", byDefault: "no end" },
  {
    name: "variance",
    label: "Variance",
    kind: "text",
    choices: VARIANCES,
    byDefault: (form) => movingDefaults(form).variance,
  },
  { name: "lags", label: "Bartlett lags", kind: "number", byDefault: "automatic" },
  { name: "cosines", label: "Cosines", kind: "number", byDefault: "automatic" },
  {
    name: "clip",
    label: "Clip at",
    kind: "numberOrWord",
    byDefault: (form) => movingDefaults(form).clip,
    hint: `A number of mean absolute residuals, ${CLIP_WORDS.join(" or ")}.`,
  },
  {
    name: "critical",
    label: "Critical value",
    kind: "numberOrWord",
    byDefault: (form) => movingDefaults(form).critical,
    hint: `${SIMULATED.join(", ")} (to this training length) or a number.`,
  },
  BOUNDARY,
  { name: "segments", label: "Add the retrospective break", kind: "switch" },
];

export const READING_FIELDS: Field[] = [
  { name: "section", label: "Table or sheet", kind: "text", byDefault: "its name or number" },
  { name: "index", label: "Row labels", kind: "list", byDefault: "detected" },
  { name: "where", label: "Keep only rows where", kind: "lines", byDefault: "column=value, one a line" },
  { name: "from", label: "From date", kind: "text", byDefault: "the first row" },
  { name: "to", label: "To date", kind: "text", byDefault: "the last row" },
  policy("missing", "Missing values", MISSING_POLICIES),
  policy("duplicates", "Repeated times", DUPLICATE_POLICIES),
  { name: "decimal", label: "Decimal mark", kind: "text", choices: DECIMALS, byDefault: "detected" },
  { name: "date-order", label: "Date order", kind: "text", choices: DATE_ORDERS, byDefault: "detected" },
  { name: "weeks", label: "Calendar of weeks", kind: "text", choices: WEEK_CALENDARS, byDefault: "detected" },
  { name: "stack", label: "Years down and months across are one series", kind: "switch" },
  { name: "na", label: "Codes for missing", kind: "numbers" },
  {
    ...policy("fill-codes", "Undeclared codes", FILL_CODE_POLICIES),
    hint: "Such as -9999, far from the other values.",
  },
  { name: "encoding", label: "Encoding", kind: "text", byDefault: "detected" },
  { name: "literal", label: "A strict CSV, written by a program", kind: "switch" },
  {
    name: "no-plot",
    label: "No plots",
    kind: "switch",
    hint: "Plots hold every row in memory.",
    pageOnly: true,
  },
];

export const JOIN_FIELDS: Field[] = [
  { name: "join-section", label: "Its table or sheet", kind: "text", byDefault: "its name or number" },
  { name: "join-index", label: "Its column of dates", kind: "list", byDefault: "detected" },
];

export const MONITOR_FIELDS: Field[] = [
  { name: "example", label: "Example", kind: "text", pageOnly: true },
  RESPONSES,
  REGRESSORS,
  ...MAIN_FIELDS,
  ...MODEL_FIELDS,
  FACTORS,
  BY,
  ...PANEL_FIELDS,
  ...DETECTION_FIELDS,
  ...READING_FIELDS,
  ...JOIN_FIELDS,
];
