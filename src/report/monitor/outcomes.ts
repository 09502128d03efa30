import {
  isMonitored,
  type MonitoredSeries,
  type MonitorResult,
  type SeriesName,
  type SeriesResult,
  type StretchResult,
  stretchesOf,
  type TestedOutcome,
  type Timeline,
} from "../../analysis/contract/result-types.ts";

/** One stretch of one series. */
export interface PlacedStretch {
  series: MonitoredSeries;
  /** The series' place in the result. */
  place: number;
  stretch: StretchResult;
  /** 0 for the first stretch, then the number of restarts before it. */
  restart: number;
}

/** One detector's outcome there: a row of the tables. */
export interface PlacedOutcome extends PlacedStretch {
  outcome: TestedOutcome;
  /** Its place among the stretch's results. */
  detector: number;
}

export function listStretches({ series: all }: MonitorResult): PlacedStretch[] {
  return all.flatMap((series, place) =>
    isMonitored(series)
      ? stretchesOf(series).map((stretch, restart) => ({ series, place, stretch, restart }))
      : [],
  );
}

export function listOutcomes(result: MonitorResult): PlacedOutcome[] {
  return listStretches(result).flatMap(({ series, place, stretch, restart }) =>
    stretch.results.map((outcome, detector) => ({ series, place, stretch, restart, outcome, detector })),
  );
}

/** Earliest first. Groups start at different times, so only their timelines can order them, not `stop`. */
export function listAlarms(result: MonitorResult, timelines: Timeline[]): PlacedOutcome[] {
  const timeOf = ({ place, restart, detector }: PlacedOutcome): number =>
    timelines[place].stretches[restart].alarms[detector]?.stop ?? 0;
  return listOutcomes(result)
    .filter(({ outcome }) => outcome.stop !== null)
    .sort((one, other) => timeOf(one) - timeOf(other));
}

/** These diagnostics tell of changes that go unseen or are mistaken for others, and leave the false-alarm rate as it is. */
const ON_POWER = ["low-power", "jump", "far-rows", "excursion", "other-cause"];

/** Whether a diagnostic doubts the false-alarm rate in any of the series' stretches. */
export function isDoubted(series: SeriesResult): boolean {
  return stretchesOf(series).some(({ diagnostics }) =>
    diagnostics.some(({ kind }) => !ON_POWER.includes(kind)),
  );
}

export function endsFarOut({ diagnostics }: StretchResult): boolean {
  return diagnostics.some(({ kind }) => kind === "far-rows");
}

export function isBlind({ diagnostics }: StretchResult): boolean {
  return diagnostics.some(({ kind }) => kind === "low-power");
}

/** The first of the stretch's alarms, if it has any. */
export function firstAlarm({ results }: StretchResult): TestedOutcome | undefined {
  return results.filter(({ stop }) => stop !== null).sort((a, b) => Number(a.stop) - Number(b.stop))[0];
}

export function nameSeries({ response, group }: SeriesName): string {
  return group === null ? response : `${response} in ${group === "" ? '""' : group}`;
}

export function hasOneResponse({ series }: MonitorResult): boolean {
  return series.every(({ response }) => response === series[0].response);
}

/** Names each series by no more than tells it from the others. */
export function shortNames(result: MonitorResult): string[] {
  const oneResponse = hasOneResponse(result);
  return result.series.map((each) => (oneResponse && each.group ? each.group : nameSeries(each)));
}

/** Up to this many responses can stand side by side in one figure. */
const MAX_SIDE_BY_SIDE = 4;

export function needsOverview({ series, settings }: MonitorResult): boolean {
  return series.length > (settings.by === null ? MAX_SIDE_BY_SIDE : 1);
}
