import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { distinct } from "../../report/fields.ts";
import { grouped } from "../../report/wording.ts";
import type { ComputationState } from "../use-computation.ts";
import { CopyButton } from "./exports.tsx";
import { FlagText } from "./flag-text.tsx";

/** The first batches say little about the time that the rest will take. */
const START_UP_SECONDS = 1.5;

interface OutcomeProps {
  computation: ComputationState<unknown>;
  /** The command for the form as it stands. */
  command: string;
  /** What to say before any run, and during one until it reports progress. */
  idle: string;
  starting?: string;
  children: ComponentChildren;
}

/** The result's element. Outside scripts wait on its `data-state`. */
export function Outcome({
  computation,
  command,
  idle,
  starting = "Starting…",
  children,
}: OutcomeProps): VNode {
  const { status, notices } = computation;
  const section = useRef<HTMLElement>(null);
  const ranCommand = status === "failed" ? command : (computation.command ?? command);
  const [fraction, detail] = describeProgress(computation) ?? [undefined, starting];
  const words = {
    idle,
    running: "Running.",
    done: "Done.",
    cancelled: computation.result
      ? "Cancelled. These estimates rest on the paths that had finished."
      : "Cancelled.",
    failed: "No result. The cause is shown with the settings.",
  };

  // On a phone the result lies below the form, out of sight.
  const hasResult = computation.result !== undefined;
  useEffect(() => {
    const top = section.current?.getBoundingClientRect().top ?? 0;
    if (hasResult && (top < 0 || top > innerHeight / 2)) section.current?.scrollIntoView();
  }, [hasResult]);

  return (
    <section ref={section} id="result" aria-label="Result" data-state={status}>
      <div class="standing">
        <p>
          <span role="status">{words[status]}</span> {status === "running" && detail}
          {ranCommand !== command && <strong>The settings have changed since this run.</strong>}
        </p>
        {status === "running" && <progress aria-label="Progress" value={fraction ?? 0} />}
      </div>
      <Notices notices={notices} prominent />
      {children}
      <div class="command">
        <h2>On the command line</h2>
        <pre>
          <code id="command">
            <FlagText text={ranCommand} />
          </code>
        </pre>
        <CopyButton label="Copy command" text={ranCommand} />
      </div>
    </section>
  );
}

function describeProgress({
  progress,
  read,
}: ComputationState<unknown>): [fraction: number, detail: string] | undefined {
  if (read !== undefined) return [read, `Reading the file: ${Math.floor(100 * read)} %.`];
  if (progress === undefined) return undefined;
  const { done, total, pathsPerSecond, secondsLeft } = progress;
  const left =
    secondsLeft < 120 ? `${Math.ceil(secondsLeft)} s` : `${grouped(Math.round(secondsLeft / 60))} min`;
  const forecast = done / pathsPerSecond > START_UP_SECONDS ? `, about ${left} left` : "";
  return [done / total, `${grouped(done)} of ${grouped(total)} paths${forecast}.`];
}

export function Notes({ lines, class: name = "notes" }: { lines: string[]; class?: string }): VNode | null {
  if (lines.length === 0) return null;
  return (
    <div class={name}>
      {lines.map((line) => (
        <p key={line}>
          <FlagText text={line} />
        </p>
      ))}
    </div>
  );
}

/** What the command line would say on standard error. Those of a run, such as a GPU's failed check, are prominent. */
export function Notices({ notices, prominent }: { notices: string[]; prominent?: boolean }): VNode {
  return (
    <Notes
      class={prominent ? "warning" : undefined}
      lines={distinct(notices).map((notice) => `Notice: ${notice}`)}
    />
  );
}
