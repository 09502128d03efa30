import type { Rules } from "../rules.ts";
import type { Notify } from "../source.ts";

export interface FormatContext {
  encoding?: string;
  notify: Notify;
  rules: Rules;
  /** Set within an archive. */
  packed?: boolean;
}
