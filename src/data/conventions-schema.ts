// The door for whoever loads a state. It is apart from index.ts so that only such a run loads the validator.

import * as v from "valibot";
import { DATE_ORDERS, DECIMALS, WEEK_CALENDARS } from "./choices.ts";
import type { ReadingConventions } from "./conventions.ts";
import { ENCODING_NAMES } from "./time/encodings.ts";
import { INDEX_KINDS } from "./time/kinds.ts";

const names = v.array(v.string());
const optionalText = v.nullable(v.string());

const table = {
  index: names,
  kind: v.picklist(INDEX_KINDS),
  timeEncoding: v.picklist(ENCODING_NAMES),
  dateOrder: v.picklist(DATE_ORDERS),
  localDays: v.boolean(),
  easternMidnights: v.boolean(),
  weeks: v.picklist([...WEEK_CALENDARS, "uneven"]),
  decimal: v.picklist(DECIMALS),
  codes: v.array(v.number()),
  levels: names,
  groups: v.array(
    v.strictObject({
      name: optionalText,
      units: v.array(optionalText),
      ranges: v.array(v.nullable(v.strictTuple([v.number(), v.number()]))),
      size: v.optional(v.number()),
      streak: v.optional(v.strictTuple([v.number(), v.number()])),
    }),
  ),
};

export const storedConventions: v.GenericSchema<ReadingConventions> = v.partial(
  v.strictObject({
    ...table,
    firstRelease: v.boolean(),
    edition: v.literal(2),
    responses: names,
    joined: v.partial(v.strictObject(table)),
  }),
);
