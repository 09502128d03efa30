import { proxy } from "comlink";
import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../base/errors.ts";
import { withFlags } from "../report/flags.ts";
import { Engine } from "./engine/client.ts";
import type { Listener, Update } from "./engine/listener.ts";

export type Status = "idle" | "running" | "done" | "cancelled" | "failed";

export interface ComputationState<Result> extends Pick<Update<Result>, "progress" | "read"> {
  status: Status;
  /** The matching command when the computation began. The form may have moved on. */
  command?: string;
  /** Final only once the status is `done`. */
  result?: Result;
  notices: string[];
  error?: string;
}

export interface Computation<Result> extends ComputationState<Result> {
  start(command: string, work: (engine: Engine, listen: Listener<Result>) => Promise<Result>): void;
  cancel(): void;
  /** Back to `idle`, as when the result's file is replaced. */
  reset(): void;
}

const IDLE = { status: "idle", notices: [] } satisfies ComputationState<never>;

/** One computation runs at a time, across all views: two would slow each other, and spoil a benchmark. */
let cancelRunning: (() => void) | undefined;

/**
 * A run in its own engine, which lives on until the next run so that it can be asked for figures.
 *
 * @param onLoad called once, when the page has loaded.
 */
export function useComputation<Result>(onLoad: false | (() => void)): Computation<Result> {
  const [state, setState] = useState<ComputationState<Result>>(IDLE);
  const current = useRef<Engine | undefined>(undefined);

  useEffect(() => {
    if (onLoad) onLoad();
  }, []);

  function stop(): void {
    current.current?.stop();
    current.current = undefined;
  }

  function cancel(): void {
    stop();
    setState((old) => (old.status === "running" ? { ...old, status: "cancelled" } : old));
  }

  const start: Computation<Result>["start"] = async (command, work) => {
    cancelRunning?.();
    cancelRunning = cancel;
    stop();
    const engine = new Engine();
    current.current = engine;
    setState({ status: "running", command, notices: [] });

    // Updates come by another channel than the result, so one may arrive after it.
    const update = (change: (old: ComputationState<Result>) => Partial<ComputationState<Result>>): void =>
      setState((old) =>
        current.current === engine && old.status === "running" ? { ...old, ...change(old) } : old,
      );
    const listen: Listener<Result> = ({ notice, interim, progress, read }) =>
      update((old) => {
        if (notice) return { notices: [...old.notices, withFlags(notice)] };
        return interim ? { result: interim } : { progress, read };
      });

    try {
      const result = await work(engine, proxy(listen));
      update(() => ({ status: "done", result }));
    } catch (error) {
      update(() => ({ status: "failed", error: messageOf(error), result: undefined }));
      engine.stop();
    }
    if (current.current === engine) cancelRunning = undefined;
  };

  function reset(): void {
    stop();
    setState(IDLE);
  }

  return { ...state, start, cancel, reset };
}
