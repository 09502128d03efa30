export type { SeriesResult } from "./analysis/contract/result-types.ts";
export {
  criticalValues,
  devices,
  monitorTable,
  monitorThresholds,
  paperTables,
  pValues,
  study,
} from "./api.ts";
export { InputError } from "./base/errors.ts";
export type { Progress } from "./engine/runs/options.ts";
export type { TableData } from "./library/in-memory.ts";
export type { StudyLikeOptions } from "./library/study-like.ts";
export type { MonitorTableOptions, MonitorTableResult } from "./library/table-options.ts";
export { exactCriticalValue, exactPValue } from "./model/closed-forms.ts";
export type { Detector } from "./model/detectors.ts";
export type { AnyFunctional as Functional } from "./model/functionals.ts";
export type { Residuals } from "./model/residuals.ts";
export type { Diagnostic } from "./monitor/diagnostics/diagnostic.ts";
export { type DetectorResult, type LatestRow, Monitor } from "./monitor/monitor.ts";
export type { Sensitivity } from "./monitor/sensitivity.ts";
export type { MonitorDesign } from "./monitor/settings.ts";
export type { MonitorOptions, TrainingData } from "./monitor/training.ts";
export type { StudyOptions } from "./study/options.ts";
export type { StudyCell, StudyResult } from "./study/results.ts";
export type { ThresholdRequest, Thresholds } from "./thresholds/monitor-thresholds.ts";
export type { CriticalOptions, PValueOptions, TablesOptions } from "./thresholds/requests.ts";
export type { CriticalCell, PValueCell, SimulationResult } from "./thresholds/results.ts";
