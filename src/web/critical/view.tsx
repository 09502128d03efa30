import type { VNode } from "preact";
import type { CriticalOptions } from "../../thresholds/requests.ts";
import type { CriticalResult } from "../engine/critical.ts";
import { Control, Controls } from "../parts/controls.tsx";
import { Folded, Form } from "../parts/form.tsx";
import { MachineControls } from "../parts/machine.tsx";
import { Outcome } from "../parts/outcome.tsx";
import { matchingCommand, parseOptions } from "../settings/fields.ts";
import { MACHINE_FIELDS } from "../settings/machine-fields.ts";
import { useComputation } from "../use-computation.ts";
import type { ViewProps } from "../view.ts";
import { CELL_FIELDS, CRITICAL_FIELDS, FURTHER_FIELDS, METHOD, PATHS } from "./fields.ts";
import { CriticalResults, EmptyTables } from "./results.tsx";
import { SettingChoice } from "./setting-choice.tsx";

export function CriticalView({ shown, runAtOnce, settings, onSettings, machine }: ViewProps): VNode | null {
  const computation = useComputation<CriticalResult>(runAtOnce && run);
  const command = matchingCommand(["critical"], CRITICAL_FIELDS, settings);

  function run(): void {
    computation.start(command, (engine, listen) =>
      engine.call((api) =>
        api.liveCriticalValues(parseOptions<CriticalOptions>(CRITICAL_FIELDS, settings), listen),
      ),
    );
  }

  if (!shown) return null;
  return (
    <>
      <Form action="Simulate" fields={CRITICAL_FIELDS} {...{ settings, onSettings, computation }} onRun={run}>
        <div class="fields">
          <Controls fields={CELL_FIELDS} />
          <SettingChoice />
        </div>
        <div class="fields">
          <Control field={METHOD} />
          <Control field={PATHS} />
          <p class="hint wide">
            bridge samples the extremes between a few dozen points; scan draws every step, as the paper does.
          </p>
        </div>
        <Folded title="Seed, precision and back end" fields={[...FURTHER_FIELDS, ...MACHINE_FIELDS]}>
          <Controls fields={FURTHER_FIELDS} />
          <MachineControls machine={machine} />
        </Folded>
      </Form>
      <Outcome
        computation={computation}
        command={command}
        idle="A critical value is the (1 − α) quantile of sup D(t)/t^γ for a Wiener process. Simulate to fill in the tables."
      >
        {computation.result ? (
          <CriticalResults
            result={computation.result}
            settled={computation.status !== "running"}
            machine={machine}
          />
        ) : (
          <EmptyTables settings={settings} />
        )}
      </Outcome>
    </>
  );
}
