// The library's shell around a study of a table. It is apart from api.ts so that only its users load the readers.
import type { Platform } from "../engine/backends/platform.ts";
import type { SimulationOptions } from "../engine/runs/options.ts";
import type { Run, StudyTask } from "../engine/runs/run.ts";
import { likeRun } from "../study/like/request.ts";
import type { LikeStudyOptions } from "../study/options.ts";
import { openTableData, type TableData } from "./in-memory.ts";
import { buildRequest, type MonitorTableOptions } from "./table-options.ts";

type ForMonitoring =
  "by" | "joint" | "groups" | "restart" | "segments" | "state" | "append" | "plot" | "trace" | "onAlarm";

/**
 * What {@link study} takes for a study of your own table: the options of {@link monitorTable} for one series.
 *
 * @example
 * const options: StudyLikeOptions = { like: await readFile("examples/nile.csv"), y: "flow", train: 25 };
 */
export interface StudyLikeOptions
  extends Omit<MonitorTableOptions, ForMonitoring | "critical">,
    LikeStudyOptions,
    SimulationOptions {
  like: TableData;
}

/** @internal */
export function tableStudyRun(
  platform: Platform,
  { like, critical, ...options }: StudyLikeOptions,
): Promise<Run<StudyTask>> {
  const { source, isTyped } = openTableData("the table", like);
  return likeRun(platform, source, {
    literal: isTyped,
    ...buildRequest(options),
    critical: critical ?? undefined,
  });
}
