import type { VNode } from "preact";
import { counted } from "../../base/wording.ts";
import type { RunSummary } from "../../engine/runs/run.ts";
import type { Report } from "../../report/table.ts";
import { SOFTWARE_NOTE } from "../../report/wording.ts";
import type { Machine } from "../engine/worker.ts";
import type { Answer } from "../use-answer.ts";

function describeMachine({ gpu, threads }: Machine): string {
  const cpu = `WebAssembly SIMD on ${counted(threads, "worker thread")}`;
  if (gpu.adapter === null) return `No GPU to use: ${gpu.reason}. Simulations run as ${cpu}.`;
  if (!gpu.software) return `WebGPU is available: simulations run on ${gpu.adapter}.`;
  return `WebGPU offers only a software adapter (${gpu.adapter}), so auto runs ${cpu}.`;
}

export function MachineLine({ value, error }: Answer<Machine>): VNode {
  return (
    <p class="machine" id="machine">
      {value ? describeMachine(value) : (error ?? "Looking for a GPU…")}
    </p>
  );
}

/** A time taken on a software adapter must not pass for a GPU's. */
export function withAdapterNote(report: Report, run: RunSummary, machine: Machine | undefined): Report {
  const software = run.adapter !== null && machine?.gpu.adapter === run.adapter && machine.gpu.software;
  return software ? { ...report, notes: [...report.notes, SOFTWARE_NOTE] } : report;
}
