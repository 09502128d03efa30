import { type ComponentChildren, createContext, type VNode } from "preact";
import { useContext, useEffect, useRef } from "preact/hooks";
import { withFlags } from "../../report/flags.ts";
import { changed, type Field, type Settings, unknownNames } from "../settings/fields.ts";
import { locateProblem, type Problem } from "../settings/problem.ts";
import type { Computation } from "../use-computation.ts";
import { FlagText } from "./flag-text.tsx";

interface FormState {
  settings: Settings;
  change(changes: Record<string, string | undefined>): void;
  problem: Problem | undefined;
}

const FormContext = createContext<FormState | null>(null);

export function useForm(): FormState {
  return useContext(FormContext) as FormState;
}

interface FormProps {
  /** The word on the button. */
  action: string;
  fields: Field[];
  /** The name of the file chosen in each file field. */
  files?: Record<string, string | undefined>;
  settings: Settings;
  onSettings(settings: Settings): void;
  computation: Pick<Computation<unknown>, "status" | "error" | "cancel">;
  /** A fault found before any run. */
  error?: string;
  onRun(): void;
  children: ComponentChildren;
}

export function Form(props: FormProps): VNode {
  const { action, fields, files = {}, settings, onSettings, computation, onRun, children } = props;
  const form = useRef<HTMLFormElement>(null);
  const error = computation.error ?? props.error;
  const names = [
    ...fields.filter((field) => !field.pageOnly).map((field) => field.name),
    ...Object.keys(files),
  ];
  const unknown = unknownNames(fields, settings);
  // An unknown setting is the first thing to be refused, and has no field.
  const problem =
    error === undefined
      ? undefined
      : unknown.length > 0
        ? { message: error }
        : locateProblem(error, names, files);
  const change: FormState["change"] = (changes) => onSettings(changed(settings, changes));

  useEffect(() => {
    const field = error === undefined ? null : form.current?.querySelector(".field:has(.problem)");
    field?.closest("details")?.setAttribute("open", "");
    if (computation.error !== undefined)
      field?.querySelector<HTMLElement>("input, select, textarea")?.focus();
  }, [error, computation.error]);

  function cancel(): void {
    computation.cancel();
    // The button is about to be disabled, and would take the keyboard's place with it.
    form.current?.querySelector<HTMLElement>(".primary")?.focus({ preventScroll: true });
  }

  function submit(event: Event): void {
    event.preventDefault();
    onRun();
  }

  return (
    <FormContext.Provider value={{ settings, change, problem }}>
      <form ref={form} onSubmit={submit} aria-label="Settings" autocomplete="off">
        {children}
        <div class="submit">
          {problem && !problem.field && <ProblemText message={problem.message} />}
          {unknown.map((name) => (
            <button key={name} type="button" onClick={() => change({ [name]: undefined })}>
              Remove “{name}” from the address
            </button>
          ))}
          <button type="submit" class="primary">
            {action}
          </button>
          <button type="button" onClick={cancel} disabled={computation.status !== "running"}>
            Cancel
          </button>
        </div>
      </form>
    </FormContext.Provider>
  );
}

/** @param message as the core words it. */
export function ProblemText({ id, message }: { id?: string; message: string }): VNode {
  return (
    <p id={id} class="problem" role="alert">
      <FlagText text={withFlags(message)} />
    </p>
  );
}

/** Fields that are seldom needed. Open from the start if the address sets one, so that nothing acts unseen. */
export function Folded({
  title,
  fields,
  children,
}: {
  title: string;
  fields: Field[];
  children: ComponentChildren;
}): VNode {
  const { settings } = useForm();
  const details = useRef<HTMLDetailsElement>(null);
  const inUse = fields.some(({ name }) => settings.has(name));
  useEffect(() => {
    if (inUse) details.current?.setAttribute("open", "");
  }, [inUse]);
  return (
    <details ref={details}>
      <summary>{title}</summary>
      <div class="fields">{children}</div>
    </details>
  );
}
