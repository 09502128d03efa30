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

function differing(options: TermOptions, from: TermOptions): TermOptions {
  return Object.fromEntries(
    Object.entries(options).filter(([name, value]) => value !== from[name as keyof TermOptions]),
  );
}

/**
 * Chooses the model again from all the rows of a lone series. If they show no step, and that model raises no alarm,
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
  if (host.trainingSuffices) return;

  // A season that was found stays.
  const { trend, transform, ...kept } = auto.options as Choices["options"] & TermOptions;
  const open = { ...request, trend: given.trend, transform: given.transform };
  const settings = checkRequest(open);
  const survey = await surveyInput({ ...plan, request: open, settings }, false);
  const model = chooseForAll(settings, open, survey, survey.rows);
  if (model === null || model.step !== null || model.slope?.isLikeStep) return;

  const terms = modelOptions(model, open);
  const added = differing(terms, request);
  const dropped = {
    ...(transform && !terms.transform && { transform }),
    ...(trend && !terms.trend && { trend }),
  };
  // Fewer terms explain nothing, but a trend without logarithms does.
  if (Object.keys(added).length === 0 && !(dropped.transform && terms.trend)) return;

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
  notices.push(explainAlternative(model, added, dropped));
}
