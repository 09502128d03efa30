import type * as Plot from "@observablehq/plot";
import type { KeyRange } from "../../analysis/contract/result-types.ts";
import { type IndexKind, isDated } from "../../data/index.ts";
import { shortened } from "../figure.ts";

const MAX_LABEL_LENGTH = 16;

/** @param labelAt names a row by its key, where the rows are labelled by text. */
export function timeAxis(
  kind: IndexKind,
  domain: KeyRange,
  labelAt: (key: number) => string | undefined = String,
): Plot.ScaleOptions {
  if (isDated(kind)) return { type: "utc", domain, label: null };
  const tickFormat = (key: number): string =>
    kind === "text" ? shortened(labelAt(key) ?? "", MAX_LABEL_LENGTH) : String(key);
  return { type: "linear", domain, label: null, tickSpacing: 100, tickFormat };
}
