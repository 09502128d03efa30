// Fills in what a request leaves open: the response, the training period and, under `auto`, the model and the monitor.
import { parseNumber } from "../../base/checks.ts";
import { InputError } from "../../base/errors.ts";
import { listed, quoted } from "../../base/wording.ts";
import { isDated, type Source } from "../../data/index.ts";
import { RESIDUAL_KINDS } from "../../model/residuals.ts";
import { automaticCosines } from "../../monitor/scale.ts";
import type { AnalysisHost } from "../contract/host.ts";
import {
  type AnalysisRequest,
  checkRequest,
  isAuto,
  isPercent,
  type OpenRequest,
} from "../contract/request.ts";
import type { Choices } from "../contract/result-types.ts";
import { startingRows } from "../contract/term-options.ts";
import { chooseForAll, chooseTraining } from "./choose.ts";
import { modelOptions } from "./choose-model.ts";
import { explainModel, explainMonitor, explainPercent, explainResponse, explainTraining } from "./reasons.ts";
import { rewindable } from "./rewind.ts";
import { openQuietly, type Survey, type SurveyPlan, surveyInput } from "./survey.ts";

export interface CompleteRequest {
  /** It starts at the first byte, also if it is a stream whose start has been read. */
  source: Source;
  request: AnalysisRequest;
  choices?: Choices;
}

/**
 * For short training the usual rule gives so few cosines that a plain change can go unseen. `auto` takes one for
 * each eight rows instead, within these limits. From 107 rows on, the usual rule gives as many.
 */
const COSINES = { least: 6, most: 9, rowsEach: 8 };

const NEEDS_TRAIN = "'train', the number of training rows or the date of the last";

/** The only numeric column that has no other role. If there are more, `missing` is named in the same breath. */
async function chooseResponse(plan: SurveyPlan, missing: string | null): Promise<string> {
  const { responses } = await openQuietly(plan);
  if (responses.length === 1) return responses[0];
  const ask = `say which column to monitor with 'y', or give 'y: all': the numeric ones are ${listed(responses.map(quoted))}`;
  throw new InputError(missing === null ? ask : `${missing}; also ${ask}`);
}

/** A count that could be taken for a year is written so that it cannot. */
function spellRows(rows: number, { index }: Survey): string {
  return isDated(index.kind) && rows >= 1000 && rows <= 9999 ? `${rows}e0` : String(rows);
}

function rowsOfPercent(train: string, survey: Survey): { percent: number; rows: number } {
  const percent = parseNumber("'train'", train.replace("%", "").trim());
  if (!(percent > 0 && percent < 100))
    throw new InputError(`'train' must lie between 0 % and 100 %, not ${quoted(train)}`);
  return { percent, rows: Math.round((percent / 100) * survey.rows) };
}

/** The multiscale detector and the robust monitor, unless an option that was given rules them out. */
export function monitorOptions(given: OpenRequest): Pick<OpenRequest, "detector" | "robust"> {
  const canClip = [given.residuals ?? []].flat().every((kind) => RESIDUAL_KINDS[kind]?.clip !== null);
  const isRobust = given.robust ?? canClip;
  const needsPage =
    (given.gamma ?? given.boundary) !== undefined || given.critical === "asymptotic" || !isRobust;
  return {
    ...(given.detector === undefined && !needsPage && { detector: "multiscale" }),
    ...(given.robust === undefined && isRobust && { robust: true }),
  };
}

function cosineOptions(rows: number): Pick<OpenRequest, "cosines"> {
  const cosines = Math.min(Math.max(Math.floor(rows / COSINES.rowsEach), COSINES.least), COSINES.most);
  return cosines > automaticCosines(rows) ? { cosines } : {};
}

/** Why `train` cannot be chosen or be a percentage, if so. */
function refuseOpenTraining(source: Source, { train }: OpenRequest, { state }: AnalysisHost): string | null {
  if (source.live && (train === undefined || isPercent(train))) return `a stream needs ${NEEDS_TRAIN}`;
  return state && train === undefined ? `a new 'state' needs ${NEEDS_TRAIN}` : null;
}

/** @throws InputError if something is left open that cannot be chosen. It names all such options at once. */
export async function completeRequest(
  input: Source,
  given: OpenRequest,
  host: AnalysisHost,
): Promise<CompleteRequest> {
  const refusal =
    refuseOpenTraining(input, given, host) ??
    (given.train === undefined && !isAuto(given) ? `give ${NEEDS_TRAIN}` : null);
  // A stream's first row may be long in coming, so its columns are not waited for.
  if (refusal !== null && input.live && !given.y)
    throw new InputError(`${refusal}, and 'y' unless it has only one numeric column`);
  if (refusal !== null && given.y) throw new InputError(refusal);

  const [source, join] = [rewindable(input), given.join && rewindable(given.join)];
  const monitor = isAuto(given) ? monitorOptions(given) : {};
  const options: Partial<OpenRequest> = {};
  const reasons: string[] = [];
  const planSurvey = (): SurveyPlan => {
    // Where the training period is still open, the survey does not read it.
    const train = given.train === undefined || isPercent(given.train) ? "2" : given.train;
    const request = { ...given, ...monitor, y: options.y ?? given.y ?? ["all"], train, join: join?.start };
    return { source: source.start, request, settings: checkRequest(request), host };
  };

  if (given.y === undefined) {
    const name = await chooseResponse(planSurvey(), refusal);
    if (refusal !== null) throw new InputError(refusal);
    options.y = given.stack ? ["all"] : [name];
    reasons.push(explainResponse(name));
  }
  if (isAuto(given) || isPercent(given.train)) {
    const chosen = await chooseFromRows(planSurvey(), given);
    Object.assign(options, chosen.options, monitor);
    reasons.push(...chosen.reasons, ...explainMonitor(monitor));
    if (isAuto(given) && given.cosines === undefined && planSurvey().settings.variance === "cosine")
      Object.assign(options, cosineOptions(chosen.rows));
  }
  const request = { ...given, ...options, join: join?.whole } as AnalysisRequest;
  return { source: source.whole, request, choices: { options: options as Choices["options"], reasons } };
}

/** The training period, where it is open, and under `auto` the model. `rows` is the length of training. */
async function chooseFromRows(
  plan: SurveyPlan,
  given: OpenRequest,
): Promise<{ options: Partial<OpenRequest>; reasons: string[]; rows: number }> {
  const { settings, source, host } = plan;
  const survey = await surveyInput(plan, given.train !== undefined && !isPercent(given.train));

  if (given.train === undefined) {
    const { training, model } = chooseTraining(settings, given, survey, source.name);
    // `train` does not count the rows that only start the lags and differences.
    const rows = training.rows - startingRows(settings) - Number(model?.diff ?? 0);
    const from = training.startsAt === null ? {} : { from: training.startsAt };
    const options = { ...from, train: spellRows(rows, survey), ...modelOptions(model, given) };
    return {
      options,
      reasons: [...explainTraining(training, survey.rows), ...explainModel(model, given)],
      rows,
    };
  }

  const share = isPercent(given.train) ? rowsOfPercent(given.train, survey) : null;
  if (share === null && host.state && !survey.groups.some(({ isFull }) => isFull)) {
    throw new InputError(
      `'auto' chooses the model from the training rows, and ${source.name} does not have them all yet`,
    );
  }
  const rows = share?.rows ?? Math.max(0, ...survey.groups.map(({ first }) => first.count));
  const model = isAuto(given) ? chooseForAll(settings, given, survey, rows) : null;
  return {
    options: { ...(share && { train: spellRows(rows, survey) }), ...modelOptions(model, given) },
    reasons: [
      ...(share ? [explainPercent(share.percent, rows, survey.rows)] : []),
      ...(isAuto(given) ? explainModel(model, given) : []),
    ],
    rows,
  };
}
