// Apart from the type, so that only a run that resumes a state loads the validator.
import * as v from "valibot";
import type { ReadingConventions } from "./conventions.ts";
import { DATE_ORDERS } from "./dates.ts";
import { DECIMALS } from "./numbers.ts";
import { INDEX_KINDS } from "./row-index.ts";

const names = v.array(v.string());

export const storedConventions: v.GenericSchema<ReadingConventions> = v.partial(
  v.strictObject({
    firstRelease: v.boolean(),
    index: names,
    kind: v.picklist(INDEX_KINDS),
    responses: names,
    decimal: v.picklist(DECIMALS),
    dateOrder: v.picklist(DATE_ORDERS),
    localDays: v.boolean(),
  }),
);
