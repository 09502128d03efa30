import { OutOfOrder, type Source } from "../data/index.ts";
import type { Analysis, AnalysisHost } from "./contract/host.ts";
import { type AnalysisRequest, checkRequest } from "./contract/request.ts";
import { Thresholds } from "./panel/thresholds.ts";
import { runPass } from "./pass.ts";

/**
 * From bytes to alarms: reads the table, trains on each series' first rows and monitors the rest.
 * Rows are streamed, so memory grows with the series and not the rows, unless those must be sorted or kept.
 *
 * @throws InputError for a bad request or bad data, and if no series can be monitored.
 */
export async function analyse(
  source: Source,
  request: AnalysisRequest,
  host: AnalysisHost,
): Promise<Analysis> {
  const settings = checkRequest(request);
  const thresholds = new Thresholds(settings, host.simulateNullDistribution);
  const run = (sort: boolean): Promise<Analysis> =>
    runPass({ source, request, settings, thresholds, host, sort });
  try {
    return await run(false);
  } catch (error) {
    if (source.live || !(error instanceof OutOfOrder)) throw error;
    return await run(true);
  }
}
