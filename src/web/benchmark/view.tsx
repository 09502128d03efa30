import type { VNode } from "preact";
import { BENCHMARK_DEFAULTS, DEFAULT_BACKEND, type SimulationOptions } from "../../engine/runs/options.ts";
import { PAPER_GRID } from "../../model/setting.ts";
import { benchmarkReport } from "../../report/benchmark.ts";
import { render } from "../../report/report.ts";
import { grouped } from "../../report/wording.ts";
import type { Benchmark } from "../../study/benchmark.ts";
import { Control } from "../parts/controls.tsx";
import { CopyButton } from "../parts/exports.tsx";
import { Folded, Form, ProblemText } from "../parts/form.tsx";
import { MachineControls } from "../parts/machine.tsx";
import { Notes, Outcome } from "../parts/outcome.tsx";
import { ReportTables } from "../parts/table.tsx";
import { type Field, matchingCommand, parseOptions } from "../settings/fields.ts";
import { ADAPTER, BACKEND, THREADS } from "../settings/machine-fields.ts";
import { useComputation } from "../use-computation.ts";
import type { ViewProps } from "../view.ts";

// Many a browser has no GPU, so the page starts from auto, and spells that out in the command.
const ANY_BACKEND: Field = { ...BACKEND, initial: DEFAULT_BACKEND };
const PATHS: Field = {
  name: "paths",
  label: "Scan paths",
  kind: "number",
  byDefault: String(BENCHMARK_DEFAULTS.paths),
};
const FIELDS = [ANY_BACKEND, ADAPTER, THREADS, PATHS];

export function BenchmarkView({ shown, runAtOnce, settings, onSettings, machine }: ViewProps): VNode | null {
  const computation = useComputation<Benchmark>(runAtOnce && run);
  const command = matchingCommand(["benchmark"], FIELDS, settings);

  function run(): void {
    computation.start(command, (engine, listen) =>
      engine.call((api) => api.benchmark(parseOptions<SimulationOptions>(FIELDS, settings), listen)),
    );
  }

  if (!shown) return null;
  return (
    <>
      <Form action="Run benchmark" fields={FIELDS} {...{ settings, onSettings, computation }} onRun={run}>
        <p>
          First each kernel is checked against the plain double-precision reference on a small job. Then the
          paper’s Tables 1 and 2 are timed: by the full-size scan, {grouped(BENCHMARK_DEFAULTS.paths)} paths
          of {grouped(PAPER_GRID)} steps, and by the bridge method on 100 times as many paths.
        </p>
        <Folded title="Back end and size" fields={FIELDS}>
          <MachineControls machine={machine} backend={ANY_BACKEND} />
          <Control field={PATHS} />
        </Folded>
      </Form>
      <Outcome
        computation={computation}
        command={command}
        idle="Not run yet. Keep this tab in front while it runs, and close other heavy work."
        starting="Checking the kernels against the reference…"
      >
        {computation.result && <Summary result={computation.result} />}
      </Outcome>
    </>
  );
}

function Summary({ result }: { result: Benchmark }): VNode {
  const report = benchmarkReport(result);
  const notes = [
    ...report.notes,
    `Browser: ${navigator.userAgent}; ${navigator.hardwareConcurrency} logical cores.`,
  ];
  return (
    <>
      {!result.passed && (
        <ProblemText message="This back end disagrees with the reference; do not trust its results." />
      )}
      <ReportTables tables={report.tables} />
      <Notes lines={notes} />
      <CopyButton label="Copy summary" text={render({ ...report, notes }, "markdown")} />
    </>
  );
}
