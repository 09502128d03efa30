import type { ComponentChildren, VNode } from "preact";
import { distinct } from "../../report/fields.ts";
import { type Field, splitList, textOf } from "../settings/fields.ts";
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

/** The control that suits a field's kind. `children` go below the input. */
export function Control({ field, children }: { field: Field; children?: ComponentChildren }): VNode {
  const { name, label, kind, choices, usual, initial } = field;
  const { settings, change } = useForm();
  const attributes = useInputAttributes(name);
  const text = textOf(field, settings);

  if (kind === "switch") {
    return (
      <div class="field wide">
        <label class="switch">
          <input
            type="checkbox"
            {...attributes}
            checked={text !== undefined}
            onChange={() => change({ [name]: text === undefined ? "" : undefined })}
          />
          {label}
        </label>
        <Remarks {...field} />
      </div>
    );
  }

  // Below, a value from the address that is no choice is shown too, rather than replaced by one that is.
  if (choices && kind === "list") {
    const chosen = splitList(text ?? usual ?? "");
    return (
      <fieldset class="field wide" aria-describedby={attributes["aria-describedby"]}>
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

  // A blank means the usual value, except where the flag must be given.
  const set = (value: string): void =>
    change({ [name]: value === "" && initial === undefined ? undefined : value });
  const selected = text ?? usual ?? "";
  return (
    <div class={kind === "number" || (choices && !field.hint) ? "field" : "field wide"}>
      <label for={name} data-flag={`--${name}`}>
        {label}
      </label>
      {choices ? (
        <select {...attributes} value={selected} onChange={({ currentTarget }) => set(currentTarget.value)}>
          {distinct([usual ?? "", ...choices, selected]).map((item) => (
            <option key={item} value={item}>
              {item || "detected"}
            </option>
          ))}
        </select>
      ) : (
        <input
          type="text"
          {...attributes}
          value={text ?? ""}
          placeholder={usual}
          spellcheck={false}
          autocapitalize="off"
          onInput={({ currentTarget }) => set(currentTarget.value)}
        />
      )}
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
