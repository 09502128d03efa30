import { simulate } from "../../engine/runs/simulate.ts";
import { type StudyResult, studyResult } from "../../study/results.ts";
import { browserPlatform } from "../platform.ts";
import { fileSource } from "./file-source.ts";
import { type Drawing, draw, type MonitorFiles, type MonitorOptions } from "./monitor.ts";

export async function studyFile(
  { file, join }: MonitorFiles,
  { noPlot: _, long: __, ...options }: MonitorOptions,
): Promise<{ result: StudyResult; drawing: Drawing }> {
  const [{ likeRun }, { studyFigure }] = await Promise.all([
    import("../../study/like/request.ts"),
    import("../../report/study-figure.ts"),
  ]);
  const run = await likeRun(browserPlatform, fileSource(file), {
    ...options,
    join: join && fileSource(join),
  });
  const result = await simulate(browserPlatform, run, studyResult, {});
  return { result, drawing: await draw(studyFigure(run)) };
}
