import { BACKEND_CHOICES } from "../../engine/backends/backend.ts";
import type { Field } from "./fields.ts";

export const BACKEND: Field = {
  name: "backend",
  label: "Back end",
  kind: "text",
  choices: BACKEND_CHOICES,
  usual: "auto",
  hint: "auto takes a hardware GPU, or else the CPU; gpu takes any adapter.",
};

export const THREADS: Field = { name: "threads", label: "CPU threads", kind: "number", usual: "one a core" };
