import type { TableConventions } from "../conventions.ts";
import type { DataRequest } from "../request.ts";
import type { Rules } from "../rules.ts";
import type { Notify } from "../source.ts";

/** What a guess has to go by, besides the table. */
export interface GuessContext {
  request: DataRequest;
  rules: Rules;
  /** How the earlier runs of a job read this table. */
  remembered: TableConventions;
  notify: Notify;
  /** As in `ReadContext`. */
  needsOnlyOrder?: boolean;
}
