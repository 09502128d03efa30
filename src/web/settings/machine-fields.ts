import { BACKEND_CHOICES } from "../../engine/backends/backend.ts";
import { DEFAULT_BACKEND } from "../../engine/runs/options.ts";
import type { Field } from "./fields.ts";

export const BACKEND: Field = {
  name: "backend",
  label: "Back end",
  kind: "text",
  choices: BACKEND_CHOICES,
  byDefault: (settings) => (settings.has(ADAPTER.name) ? "gpu" : DEFAULT_BACKEND),
  hint: "auto takes a hardware GPU for a long job, and else the CPU; gpu takes any adapter.",
};

export const ADAPTER: Field = {
  name: "adapter",
  label: "GPU",
  kind: "text",
  byDefault: "the fastest",
};

export const THREADS: Field = {
  name: "threads",
  label: "CPU threads",
  kind: "number",
  byDefault: "one a core",
};

export const MACHINE_FIELDS = [BACKEND, ADAPTER, THREADS];
