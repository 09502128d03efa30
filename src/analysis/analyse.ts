import { InputError } from "../base/errors.ts";
import { counted } from "../base/wording.ts";
import { fold } from "../data/cells.ts";
import { type Observations, openObservations } from "../data/observations.ts";
import { OutOfOrder } from "../data/order.ts";
import type { Row } from "../data/rows.ts";
import { checkHeld, type Notify, type Source } from "../data/source.ts";
import { defaultCritical } from "../monitor/settings.ts";
import type { NullDesign, NullDistribution } from "../thresholds/null-distribution.ts";
import { designNull } from "../thresholds/null-model.ts";
import { type Job, saveJob } from "./job.ts";
import { Pass } from "./pass.ts";
import { unseenRows } from "./replay.ts";
import { type AnalysisRequest, checkRequest, type JobSettings } from "./request.ts";
import { type DetectorOutcome, type MonitorResult, resultOf } from "./result.ts";

/** What the shell, a command line or a page, supplies. */
export interface AnalysisHost {
  /** Simulates thresholds and p-values: `simulateNullDistribution` with the shell's platform and progress display. */
  simulateNullDistribution(design: NullDesign): Promise<NullDistribution>;
  /** Keep every row, for figures. */
  keepRows?: boolean;
  /** A job that lasts over several runs. `text` is what the last one saved, or null on the first. */
  state?: { name: string; text: string | null };
  /** For a live source only: notices and alarms as they arise, and a chance to save after each batch. */
  live?: {
    onNotice: Notify;
    onAlarm(response: string, alarm: DetectorOutcome): void;
    onRows(save: () => string): void;
  };
}

export interface Analysis {
  result: MonitorResult;
  notices: string[];
  job: Job;
  /** The training and monitored rows, if `keepRows` or `segments` asked for them. */
  history: Row[];
  /** The text for the next run's `state`. */
  save(): string;
}

/**
 * From bytes to alarms: reads the table, trains on its first rows and monitors the rest.
 * Rows are streamed, so memory stays flat unless they must be sorted or kept.
 *
 * @throws InputError for a bad request or bad data.
 */
export async function analyse(
  source: Source,
  request: AnalysisRequest,
  host: AnalysisHost,
): Promise<Analysis> {
  const settings = checkRequest(request);
  try {
    return await run(source, request, settings, host, false);
  } catch (error) {
    if (source.live || !(error instanceof OutOfOrder)) throw error;
    return await run(source, request, settings, host, true);
  }
}

async function run(
  source: Source,
  request: AnalysisRequest,
  settings: JobSettings,
  host: AnalysisHost,
  sort: boolean,
): Promise<Analysis> {
  const live = source.live ? host.live : undefined;
  const notices: string[] = [];
  const notify = (message: string): void => {
    if (notices.includes(message)) return;
    notices.push(message);
    live?.onNotice(message);
  };
  if (typeof settings.critical === "number" && request.alpha !== undefined) {
    notify("'alpha' has no effect when 'critical' is a number");
  }

  const dropped = { count: 0, first: "" };
  const drop = (problem: string): void => {
    if (request.missing !== "drop") throw new InputError(`${problem}; 'missing: drop' leaves such rows out`);
    if (dropped.count++ === 0) dropped.first = problem;
  };
  const history: Row[] = [];
  const remember = (row: Row): void =>
    checkHeld("a plot or 'segments'", history.push(row), row.values.length);
  const keep = host.keepRows || request.segments ? remember : undefined;
  let simulated: Promise<NullDistribution> | undefined;
  const distribution = (train: number): Promise<NullDistribution> => {
    const critical = typeof settings.critical === "number" ? defaultCritical(settings) : settings.critical;
    simulated ??= host.simulateNullDistribution(
      designNull(settings, { critical, alpha: settings.alpha, train, parameters: settings.x.length + 1 }),
    );
    return simulated;
  };

  const { state } = host;
  const resumed =
    typeof state?.text === "string"
      ? await (await import("./saved-job.ts")).restoreJob(state.text, state.name, settings)
      : null;
  const observations = await openObservations(
    source,
    { ...request, x: settings.x },
    { notify, sort, habits: resumed?.habits, onUndated: drop },
  );
  let { rows } = observations;
  if (state && resumed) {
    checkSameData(resumed.job, observations, state.name);
    rows = unseenRows(rows, {
      job: resumed.job,
      name: source.name,
      append: request.append === true,
      keep,
      notify,
    });
  }

  const pass = new Pass(
    { settings, observations, distribution, drop, keep, onAlarm: live?.onAlarm, notify },
    resumed?.job ?? null,
  );
  const save = (): string => saveJob(pass.finish(), observations.habits());
  for await (const batch of rows) {
    await pass.take(batch);
    if (pass.job) live?.onRows(save);
  }
  const job = pass.finish();
  if (job.monitoring.rows === 0 && !state) {
    throw new InputError(
      `nothing left to monitor: 'train' ${settings.train} takes all ${job.training.rows} rows`,
    );
  }
  if (dropped.count > 0)
    notify(`dropped ${counted(dropped.count, "row")} with a missing value; the first is ${dropped.first}`);

  const leftOut = {
    dropped: dropped.count,
    pastHorizon: pass.pastHorizon,
    unmatched: observations.unmatched,
  };
  const result = resultOf(
    job,
    await distribution(job.training.rows),
    leftOut,
    request.segments ? history : null,
  );
  return { result, notices, job, history, save };
}

function checkSameData(job: Job, { responses, index }: Observations, name: string): void {
  if (fold(responses.join("\0")) !== fold(job.responses.join("\0"))) {
    throw new InputError(
      `${name} was saved for the columns ${job.responses.join(", ")}, not ${responses.join(", ")}`,
    );
  }
  if (index.kind !== job.labels) {
    throw new InputError(
      `${name} was saved for rows labelled by ${job.labels}, but these are labelled by ${index.kind}; see 'index'`,
    );
  }
}
