import { InputError } from "../base/errors.ts";
import { counted } from "../base/wording.ts";
import { formatLabel, isOrdered } from "../data/row-index.ts";
import type { Row } from "../data/rows.ts";
import { mapBatches, type Notify } from "../data/source.ts";
import { digestRow, type Job } from "./job.ts";

export interface Resumption {
  job: Job;
  /** What messages call the input. */
  name: string;
  append: boolean;
  /** Takes the rows seen before, if all of them are needed again. */
  keep?: (row: Row) => void;
  notify: Notify;
}

/**
 * The rows that a resumed job has not seen. Dates tell which those are. Without dates the input
 * must start with all the rows seen, or the user must say that none of it was.
 */
export async function* unseenRows(rows: AsyncIterable<Row[]>, resumption: Resumption): AsyncGenerator<Row[]> {
  const { job, name, keep, notify } = resumption;
  const seen = { ...job.seen };
  const ordered = isOrdered(job.labels);
  const offset = resumption.append && !ordered ? seen.lastKey : 0;
  const replayed = { firstKey: Number.NaN, lastKey: Number.NaN, digest: 0 };
  const last = formatLabel(job.labels, job.monitoring.to ?? job.training.to ?? "");
  let skipped = 0;
  let caughtUp = false;

  const catchUp = (): void => {
    caughtUp = true;
    const whole = replayed.firstKey === seen.firstKey && replayed.lastKey === seen.lastKey;
    const same = whole && replayed.digest === seen.digest;
    if (!same && !ordered && offset === 0) {
      throw new InputError(
        `${name} has no dates and does not start with the rows already seen; if every row is new, add 'append'`,
      );
    }
    if (!same && keep)
      throw new InputError("with 'state', 'plot' and 'segments' need all the earlier rows again, unchanged");
    // A counter that starts again in each file, as R's and pandas' do, makes new rows look like old ones.
    if (!same && job.labels === "number" && replayed.firstKey === seen.firstKey && seen.firstKey <= 1) {
      throw new InputError(
        `${name} counts from ${seen.firstKey} but does not start with the rows already seen; for files of new rows, start a state with 'index: none' and add 'append'`,
      );
    }
    if (whole && !same)
      notify(`${name} has changed in rows already seen; the monitor keeps their earlier values`);
    if (skipped > 0) notify(`skipped ${counted(skipped, "row")} already seen; continuing after ${last}`);
  };

  yield* mapBatches(rows, (row) => {
    if (offset > 0) {
      row.key += offset;
      if (job.labels === "row") row.label = row.key;
    }
    if (row.key > seen.lastKey) {
      if (!caughtUp) catchUp();
      return row;
    }
    if (resumption.append) {
      const label = formatLabel(job.labels, row.label);
      throw new InputError(
        `'append' declares every row new, but ${name}, line ${row.line} is labelled ${label}, which is not after ${last}`,
      );
    }
    skipped++;
    if (row.problem !== null) return null;
    if (Number.isNaN(replayed.firstKey)) replayed.firstKey = row.key;
    replayed.lastKey = row.key;
    replayed.digest = digestRow(replayed.digest, row);
    keep?.(row);
    return null;
  });
  if (caughtUp) return;
  catchUp();
  notify(`${name} has no new rows`);
}
