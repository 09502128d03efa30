import type { VNode } from "preact";
import type { SimulationOptions } from "../../engine/runs/options.ts";
import { benchmarkReport } from "../../report/benchmark.ts";
import { render } from "../../report/report.ts";
import type { Benchmark } from "../../study/benchmark.ts";
import { Controls } from "../parts/controls.tsx";
import { CopyButton } from "../parts/exports.tsx";
import { Folded, Form, ProblemText } from "../parts/form.tsx";
import { Notes, Outcome } from "../parts/outcome.tsx";
import { ReportTables } from "../parts/table.tsx";
import { commandOf, type Field, optionsOf } from "../settings/fields.ts";
import { BACKEND, THREADS } from "../settings/machine-fields.ts";
import { useTask } from "../use-task.ts";
import type { ViewProps } from "../view.ts";

const FIELDS: Field[] = [
  // Spelled out in the command, where the benchmark's default is gpu.
  { ...BACKEND, initial: "auto" },
  { name: "paths", label: "Scan paths", kind: "number", usual: "100000" },
  THREADS,
];

export function BenchmarkView({ shown, runAtOnce, settings, onSettings }: ViewProps): VNode | null {
  const task = useTask<Benchmark>(runAtOnce && run);
  const command = commandOf(["benchmark"], FIELDS, settings);

  function run(): void {
    task.start(command, (engine, listen) =>
      engine.call((api) => api.benchmark(optionsOf<SimulationOptions>(FIELDS, settings), listen)),
    );
  }

  if (!shown) return null;
  return (
    <>
      <Form action="Run benchmark" fields={FIELDS} {...{ settings, onSettings, task }} onRun={run}>
        <p>
          First each kernel is checked against the plain double-precision reference on a small job. Then the
          paper’s Tables 1 and 2 are timed: by the full-size scan, 100,000 paths of 100,000 steps, and by the
          bridge method on 100 times as many paths.
        </p>
        <Folded title="Back end and size" fields={FIELDS}>
          <Controls fields={FIELDS} />
        </Folded>
      </Form>
      <Outcome
        task={task}
        command={command}
        idle="Not run yet. Keep this tab in front while it runs, and close other heavy work."
        starting="Checking the kernels against the reference…"
      >
        {task.result && <Summary result={task.result} />}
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
