// A trend or a season that the training rows are too few to show ends in a false alarm. The alarm stands, since the
// model must not depend on the monitored rows. But those rows can tell that it is in doubt.
import { InputError } from "../../base/errors.ts";
import type { Analysis } from "../contract/host.ts";
import { checkRequest, type OpenRequest } from "../contract/request.ts";
import type { Choices } from "../contract/result-types.ts";
import type { TermOptions } from "../contract/term-options.ts";
import type { PassPlan } from "../panel/context.ts";
import { chooseForAll } from "./choose.ts";
import { modelOptions } from "./choose-model.ts";
import { explainAlternative } from "./reasons.ts";
import { MAX_SURVEYED, surveyInput } from "./survey.ts";

type Plan = Omit<PassPlan, "sort">;

/**
 * Chooses the model again from all the rows of a lone series. If it holds throughout and raises no alarm,
 * `analysis` gets a warning that names it.
 */
export async function questionAlarm(
  { result, notices }: Analysis,
  plan: Plan,
  given: OpenRequest,
  run: (plan: Plan) => Promise<Analysis>,
): Promise<void> {
  const { source, request, host } = plan;
  const { auto, series, data } = result;
  const rows = data.training.rows + data.monitoring.rows;
  if (!auto || source.live || request.join?.live || series.length > 1 || rows > MAX_SURVEYED.rows) return;
  const [lone] = series;
  if (host.trainingSuffices || lone.error !== undefined) return;
  if (lone.results.some(({ cause }) => cause === "gross")) return;

  // A season that was found stays.
  const { trend: _, transform, ...kept } = auto.options as Choices["options"] & TermOptions;
  const open = { ...request, trend: given.trend, transform: given.transform };
  const settings = checkRequest(open);
  const survey = await surveyInput({ ...plan, request: open, settings }, false);
  const model = chooseForAll(settings, open, survey, survey.rows);
  if (!model?.holds?.(data.training.rows)) return;

  const terms = modelOptions(model, open);
  const isNew = Object.entries(terms).some(([name, value]) => value !== request[name as keyof TermOptions]);
  // Fewer terms explain nothing, but a trend without logarithms does.
  const dropsLog = transform === "log" && !terms.transform && model.trend;
  if (!isNew && !dropsLog) return;

  const other = { ...open, ...terms };
  const { simulateNullDistribution, stop } = host;
  try {
    const again = { ...plan, request: other, settings: checkRequest(other) };
    if ((await run({ ...again, host: { simulateNullDistribution, stop } })).raisedAlarm) return;
  } catch (error) {
    // The training rows may be too few for the other model.
    if (error instanceof InputError) return;
    throw error;
  }
  auto.alternative = { ...kept, ...terms } as Choices["options"];
  notices.push(explainAlternative(model, dropsLog, auto.alternative));
}
