import type { ComponentChildren, VNode } from "preact";
import { distinct } from "../../report/fields.ts";
import { defaultOf, type Field, initialOf, splitList, textOf } from "../settings/fields.ts";
import { ProblemText, useForm } from "./form.tsx";

type Labelled = Pick<Field, "name" | "label" | "hint">;

/** Ties an input to its hint and its error, for screen readers. */
export function useInputAttributes(name: string): {
  id: string;
  "aria-invalid": boolean;
  "aria-describedby": string;
} {
  const invalid = useForm().problem?.field === name;
  return { id: name, "aria-invalid": invalid, "aria-describedby": `${name}-${invalid ? "problem" : "hint"}` };
}

export function Remarks({ name, hint }: Labelled): VNode | null {
  const { problem } = useForm();
  if (problem?.field === name) return <ProblemText id={`${name}-problem`} message={problem.message} />;
  return hint ? (
    <p id={`${name}-hint`} class="hint">
      {hint}
    </p>
  ) : null;
}

export function Chip(props: {
  type?: "radio";
  group: string;
  label: string;
  checked: boolean;
  onChange(): void;
}): VNode {
  const { type = "checkbox", group, label, checked, onChange } = props;
  return (
    <label class="chip">
      <input type={type as "checkbox"} name={group} checked={checked} onChange={onChange} />
      <span>{label}</span>
    </label>
  );
}

export function toggled(list: string[], item: string): string {
  return (list.includes(item) ? list.filter((other) => other !== item) : [...list, item]).join(",");
}

function Switch({ field }: { field: Field }): VNode {
  const { name, label, kind, pageOnly } = field;
  const { settings, change } = useForm();
  const text = textOf(field, settings);
  return (
    <div class="field wide">
      <label class="switch" data-flag={pageOnly ? undefined : `--${name}`}>
        <input
          type="checkbox"
          {...useInputAttributes(name)}
          checked={text !== undefined}
          onChange={() => change({ [name]: text === undefined ? "" : undefined })}
        />
        {label}
      </label>
      {kind === "switchOrNumber" && text !== undefined && (
        <input
          type="text"
          aria-label={`${label}: number`}
          value={text}
          placeholder={defaultOf(field, settings)}
          onInput={({ currentTarget }) => change({ [name]: currentTarget.value })}
        />
      )}
      <Remarks {...field} />
    </div>
  );
}

// In the next two, a value from the address that is no choice is shown too, rather than replaced by one that is.

function Chips({ field }: { field: Field }): VNode {
  const { name, label, choices = [] } = field;
  const { settings, change } = useForm();
  const chosen = splitList(textOf(field, settings) ?? defaultOf(field, settings) ?? "");
  return (
    <fieldset class="field wide" aria-describedby={useInputAttributes(name)["aria-describedby"]}>
      <legend data-flag={`--${name}`}>{label}</legend>
      <div class="chips">
        {distinct([...choices, ...chosen]).map((item) => (
          <Chip
            key={item}
            group={name}
            label={item}
            checked={chosen.includes(item)}
            onChange={() => change({ [name]: toggled(chosen, item) })}
          />
        ))}
      </div>
      <Remarks {...field} />
    </fieldset>
  );
}

function Input({ field }: { field: Field }): VNode {
  const { name, kind, choices } = field;
  const { settings, change } = useForm();
  const initial = initialOf(field, settings);
  const value = textOf(field, settings) ?? "";
  const byDefault = defaultOf(field, settings);
  const attributes = { ...useInputAttributes(name), value };
  // A blank means the default, except where the flag must be given.
  const set = ({ currentTarget: { value } }: { currentTarget: { value: string } }): void =>
    change({ [name]: value === "" && initial === undefined ? undefined : value });

  if (choices) {
    // The default has an entry of its own, since it may move with other settings, and a choice must not.
    return (
      <select {...attributes} onChange={set}>
        {distinct([initial ?? "", ...choices, value]).map((item) => (
          <option key={item} value={item}>
            {item || `(${byDefault})`}
          </option>
        ))}
      </select>
    );
  }
  const typed = { ...attributes, placeholder: byDefault, spellcheck: false, onInput: set };
  return kind === "lines" ? (
    <textarea rows={2} autocapitalize="off" {...typed} />
  ) : (
    <input type="text" autocapitalize="off" {...typed} />
  );
}

/** The control that suits a field's kind. `children` go below the input. */
export function Control({ field, children }: { field: Field; children?: ComponentChildren }): VNode {
  const { name, label, kind, choices, hint } = field;
  if (kind === "switch" || kind === "switchOrNumber") return <Switch field={field} />;
  if (choices && kind === "list") return <Chips field={field} />;
  return (
    <div class={!hint && (kind === "number" || choices) ? "field" : "field wide"}>
      <label for={name} data-flag={`--${name}`}>
        {label}
      </label>
      <Input field={field} />
      {children}
      <Remarks {...field} />
    </div>
  );
}

export function Controls({ fields }: { fields: Field[] }): VNode {
  return (
    <>
      {fields.map((field) => (
        <Control key={field.name} field={field} />
      ))}
    </>
  );
}
