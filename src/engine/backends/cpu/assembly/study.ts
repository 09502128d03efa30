// Takes every group through a window of monitored rows. Twin: `shaders/study.wgsl`.
import { isWatching, watchChannel } from "./alarms";
import { modelCount } from "./design";
import { usePaths } from "./draws";
import { fitRows } from "./fit";
import { addSteps, CHANNELS, firstStep, paths, rows, stateOf, steps, stepsDone } from "./host";
import { FLOAT, LANES, vectorAt } from "./lanes";
import { ChannelEstimates, Model, MonitoredRow } from "./layouts.generated";
import { observe } from "./replication";
import { estimatesOf, scoreRows } from "./scores";

const ALL_DETECTORS = u32.MAX_VALUE;

export function monitor(): void {
  const rowBytes = <usize>MonitoredRow.words() * FLOAT;
  const firstRow = modelCount(Model.train) + firstStep;
  const unchanged = min(max(modelCount(Model.unchanged) - firstStep, 0), steps);
  for (let path = 0; path < paths; path += LANES) {
    const state = stateOf(path);
    // A group falls behind once all its cells have stopped.
    if (stepsDone(state) !== firstRow) continue;
    usePaths(path);
    observe(state, 0, firstRow, steps, unchanged);
    fitRows(state, rows + <usize>MonitoredRow.fit() * FLOAT, rowBytes, steps, false);
    let anyOpen = false;
    for (let channel = 0; channel < CHANNELS; channel++) {
      if (!isWatching(state, channel, ALL_DETECTORS)) continue;
      const centre = vectorAt(estimatesOf(state, channel), ChannelEstimates.centre);
      watchChannel(state, channel, scoreRows(state, channel, steps), centre, path, rowBytes);
      if (isWatching(state, channel, ALL_DETECTORS)) anyOpen = true;
    }
    if (anyOpen) addSteps(state);
  }
}
