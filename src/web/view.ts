import type { Machine } from "./engine/worker.ts";
import type { Settings } from "./settings/fields.ts";

/** What the page gives each of its views. One that is not shown draws nothing, but keeps its state. */
export interface ViewProps {
  shown: boolean;
  /** The address asked for a run. */
  runAtOnce: boolean;
  settings: Settings;
  /** Brings the view to the front. */
  onShow(): void;
  onSettings(settings: Settings): void;
  /** Undefined until the browser has answered. */
  machine: Machine | undefined;
}
