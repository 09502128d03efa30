import type { Controls, Progress } from "../../engine/runs/options.ts";

/** News of a computation under way. */
export interface Update<Result> {
  progress?: Progress;
  /** The fraction of a file that has been read. */
  read?: number;
  notice?: string;
  /** The result, as far as it is known. */
  interim?: Result;
}

export type Listener<Result> = (update: Update<Result>) => void;

export function forwardControls(listen: Listener<never>): Controls {
  return { onProgress: (progress) => listen({ progress }), onNotice: (notice) => listen({ notice }) };
}
