import { type Analysis, analyse } from "../../analysis/analyse.ts";
import type { AnalysisRequest } from "../../analysis/request.ts";
import { withFlags } from "../../report/flags.ts";
import { simulateNullDistribution } from "../../thresholds/null-distribution.ts";
import { browserPlatform } from "../platform.ts";
import { fileSource } from "./file-source.ts";
import { controlsOf, type Listener } from "./listener.ts";

export interface MonitorOptions extends Omit<AnalysisRequest, "join"> {
  noPlot?: boolean;
}

export interface MonitorFiles {
  file: File;
  join?: File;
}

export type MonitorOutcome = Pick<Analysis, "result" | "notices">;

/** One figure as SVG text, laid out for a desk and for a phone. */
export interface Drawing {
  wide: string;
  narrow: string;
}

const NARROW_PANEL = { panelWidth: 400, panelHeight: 150 };

/** It may hold millions of rows, so it stays here and the page asks for figures. */
let analysis: Analysis;

export async function monitorFile(
  { file, join }: MonitorFiles,
  { noPlot, ...options }: MonitorOptions,
  listen: Listener<never>,
): Promise<MonitorOutcome> {
  analysis = await analyse(
    fileSource(file, (read) => listen({ read })),
    { ...options, join: join && fileSource(join) },
    {
      simulateNullDistribution: (design) =>
        simulateNullDistribution(browserPlatform, design, controlsOf(listen)),
      keepRows: !noPlot,
    },
  );
  return { result: analysis.result, notices: analysis.notices.map(withFlags) };
}

export async function drawResponse(response: number): Promise<Drawing> {
  const [{ monitorFigure }, { figureToSvg }] = await Promise.all([
    import("../../report/monitor/plot.ts"),
    import("../../report/svg.ts"),
  ]);
  const figure = monitorFigure(analysis, response);
  return {
    wide: figureToSvg(figure),
    narrow: figureToSvg({ ...figure, ...NARROW_PANEL, subtitle: undefined }),
  };
}
