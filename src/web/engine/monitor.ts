import { analyse } from "../../analysis/analyse.ts";
import type { Analysis, AnalysisHost } from "../../analysis/contract/host.ts";
import type { OpenRequest } from "../../analysis/contract/request.ts";
import type { Timeline } from "../../analysis/contract/result-types.ts";
import { TRACE_HEADER } from "../../analysis/results/trace-file.ts";
import { InputError } from "../../base/errors.ts";
import type { Figure } from "../../report/figure.ts";
import { withFlags } from "../../report/flags.ts";
import { type NullDistribution, simulateNullDistribution } from "../../thresholds/null-distribution.ts";
import { browserPlatform } from "../platform.ts";
import { fileSource } from "./file-source.ts";
import { forwardControls, type Listener } from "./listener.ts";

export interface MonitorOptions extends Omit<OpenRequest, "join"> {
  noPlot?: boolean;
  long?: boolean;
}

export interface MonitorFiles {
  file: File;
  join?: File;
}

export interface MonitorOutcome extends Pick<Analysis, "result" | "notices"> {
  timelines: Timeline[];
}

/** One figure as SVG text, laid out for a desk and for a phone. */
export interface Drawing {
  wide: string;
  narrow: string;
}

const NARROW_PANEL = { panelWidth: 400, panelHeight: 150 };

/** A worker serves one run. That may hold millions of rows, so it stays here and the page asks for figures. */
let run: { analysis: Analysis; name: string; again(host: Partial<AnalysisHost>): Promise<Analysis> };

export async function monitorFile(
  { file, join }: MonitorFiles,
  { noPlot, long: _, ...options }: MonitorOptions,
  listen: Listener<never>,
): Promise<MonitorOutcome> {
  const simulated = new Map<string, Promise<NullDistribution>>();
  const simulateOnce: AnalysisHost["simulateNullDistribution"] = (design) => {
    const key = JSON.stringify(design);
    const distribution =
      simulated.get(key) ?? simulateNullDistribution(browserPlatform, design, forwardControls(listen));
    simulated.set(key, distribution);
    return distribution;
  };
  const again = (host: Partial<AnalysisHost>): Promise<Analysis> =>
    analyse(
      fileSource(file, (read) => listen({ read })),
      { ...options, join: join && fileSource(join) },
      { simulateNullDistribution: simulateOnce, ...host },
    );
  const analysis = await again({ keepRows: !noPlot });
  run = { analysis, name: file.name, again };
  return {
    result: analysis.result,
    notices: analysis.notices.map(withFlags),
    timelines: analysis.timelines(),
  };
}

/** @param place of one series in the result, or null for the overview of all. */
export async function drawFigure(place: number | null): Promise<Drawing> {
  const { chosenFigure } = await import("../../report/monitor/plot.ts");
  const figure = chosenFigure(run.analysis, place);
  if (!figure)
    throw new InputError("the file has too many rows to keep for plots; pick this group with 'where'");
  return draw(figure);
}

export async function draw(figure: Figure): Promise<Drawing> {
  const { figureToSvg } = await import("../../report/svg.ts");
  return { wide: figureToSvg(figure), narrow: figureToSvg({ ...figure, ...NARROW_PANEL }) };
}

export async function writeHtml(): Promise<string> {
  const { plotText } = await import("../../report/monitor/plot.ts");
  return plotText(run.analysis, "html", run.name);
}

/** Few want a trace, and it is larger than the file, so the file is read again for it. */
export async function writeTrace(): Promise<Blob> {
  let pieces: Blob[] = [];
  await run.again({
    onTrace(text) {
      if (text === TRACE_HEADER) pieces = [];
      pieces.push(new Blob([text]));
    },
  });
  return new Blob(pieces);
}
