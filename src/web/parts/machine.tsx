import type { VNode } from "preact";
import { counted } from "../../base/wording.ts";
import type { RunSummary } from "../../engine/runs/run.ts";
import { withFlags } from "../../report/flags.ts";
import type { Report } from "../../report/table.ts";
import { SOFTWARE_NOTE } from "../../report/wording.ts";
import type { Machine } from "../engine/worker.ts";
import type { Field } from "../settings/fields.ts";
import { ADAPTER, BACKEND, THREADS } from "../settings/machine-fields.ts";
import type { Answer } from "../use-answer.ts";
import { Control } from "./controls.tsx";
import { useForm } from "./form.tsx";

function describeMachine({ gpu, threads }: Machine): string {
  const cpu = `WebAssembly SIMD on ${counted(threads, "worker thread")}`;
  if (gpu.adapter === null) {
    const advice = gpu.advice ? `; ${withFlags(gpu.advice)}` : "";
    return `No GPU to use: ${gpu.reason}${advice}. Simulations run as ${cpu}.`;
  }
  if (!gpu.software)
    return `WebGPU is available: long simulations run on ${gpu.adapter}, and short ones as ${cpu}.`;
  return `WebGPU offers only a software adapter (${gpu.adapter}), so auto runs ${cpu}.`;
}

export function MachineLine({ value, error }: Answer<Machine>): VNode {
  return (
    <p class="machine" id="machine">
      {value ? describeMachine(value) : (error ?? "Looking for a GPU…")}
    </p>
  );
}

/** Where to simulate. The choice of adapter is offered only where there is one to make. */
export function MachineControls({
  machine,
  backend = BACKEND,
}: {
  machine: Machine | undefined;
  backend?: Field;
}): VNode {
  const { settings } = useForm();
  // By number, since Firefox keeps their names to itself.
  const adapters = machine?.adapters ?? [];
  const choices = adapters.map((_, place) => String(place + 1));
  const hint = adapters
    .map(({ adapter, software }, place) => `${place + 1}: ${adapter}${software ? " (software)" : ""}`)
    .join("; ");
  return (
    <>
      <Control field={backend} />
      {(choices.length > 1 || settings.has(ADAPTER.name)) && (
        <Control field={{ ...ADAPTER, choices, hint }} />
      )}
      <Control field={THREADS} />
    </>
  );
}

/** A time taken on a software adapter must not pass for a GPU's. */
export function withAdapterNote(report: Report, run: RunSummary, machine: Machine | undefined): Report {
  const software = machine?.adapters.find(({ adapter }) => adapter === run.adapter)?.software;
  return software ? { ...report, notes: [...report.notes, SOFTWARE_NOTE] } : report;
}
