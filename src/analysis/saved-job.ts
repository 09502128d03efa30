import * as v from "valibot";
import { InputError } from "../base/errors.ts";
import { count, finite, readStored } from "../base/stored.ts";
import { fold } from "../data/cells.ts";
import { DATE_ORDERS } from "../data/dates.ts";
import { DECIMALS } from "../data/numbers.ts";
import type { ReadingConventions } from "../data/observations.ts";
import { INDEX_KINDS } from "../data/row-index.ts";
import { DETECTORS } from "../model/detectors.ts";
import { RESIDUALS } from "../model/residuals.ts";
import { Monitor } from "../monitor/monitor.ts";
import { VARIANCES } from "../monitor/scale.ts";
import { FITS, SIMULATED } from "../monitor/settings.ts";
import { label } from "../monitor/state-schema.ts";
import { JOB_FORMAT, type Job } from "./job.ts";
import type { JobSettings } from "./request.ts";

const names = v.array(v.string());
const optionalText = v.nullable(v.string());
const span = v.strictObject({ rows: count, from: label, to: label });

const storedJob = v.strictObject({
  settings: v.strictObject({
    y: names,
    x: names,
    subtract: optionalText,
    section: optionalText,
    joinSection: optionalText,
    from: optionalText,
    train: v.string(),
    detector: v.array(v.picklist(DETECTORS)),
    residuals: v.array(v.picklist(RESIDUALS)),
    gamma: finite,
    fit: v.optional(v.picklist(FITS), "fixed"),
    clip: v.optional(v.nullable(v.union([finite, v.literal("auto")])), null),
    variance: v.picklist(VARIANCES),
    lags: v.nullable(count),
    horizon: v.nullable(count),
    alpha: finite,
    critical: v.union([v.picklist(SIMULATED), finite]),
  }),
  responses: v.pipe(names, v.nonEmpty()),
  labels: v.picklist(INDEX_KINDS),
  training: span,
  monitoring: span,
  seen: v.strictObject({ firstKey: finite, lastKey: finite, digest: finite }),
  monitors: v.array(v.unknown()),
  habits: v.strictObject({
    index: v.optional(names),
    decimal: v.optional(v.picklist(DECIMALS)),
    dateOrder: v.optional(v.picklist(DATE_ORDERS)),
    localDays: v.optional(v.boolean()),
  }),
});

/**
 * Reads what `saveJob` wrote.
 *
 * @throws InputError if it is damaged, or was saved under other settings than `settings`.
 */
export async function restoreJob(
  text: string,
  name: string,
  settings: JobSettings,
): Promise<{ job: Job; habits: ReadingConventions }> {
  const { habits, ...stored } = readStored(text, JOB_FORMAT, storedJob, name);
  const monitors = await Promise.all(stored.monitors.map((saved) => Monitor.restore(JSON.stringify(saved))));
  const fits = (monitor: Monitor): boolean =>
    monitor.monitored === stored.monitoring.rows &&
    monitor.coefficients.length === stored.settings.x.length + 1;
  if (monitors.length !== stored.responses.length || !monitors.every(fits)) {
    throw new InputError(`${name} is damaged: its monitors do not match its settings`);
  }
  for (const key of Object.keys(settings) as (keyof JobSettings)[]) {
    const [saved, given] = [stored.settings[key], settings[key]].map(
      (value) => String(value ?? "") || "unset",
    );
    if (fold(saved) !== fold(given)) {
      throw new InputError(
        `${name} was saved with '${key}' ${saved}, not ${given}; repeat that, or start a new state file`,
      );
    }
  }
  return { job: { ...stored, monitors }, habits };
}
