import type { VNode } from "preact";
import { distinct } from "../../report/fields.ts";
import { Chip, Control, toggled } from "../parts/controls.tsx";
import { useForm } from "../parts/form.tsx";
import { asListItem, type Field, splitList, textOf } from "../settings/fields.ts";

/** Names can be typed, as on the command line, or picked: several for a list, else one. */
export function ColumnPicker({ field, columns }: { field: Field; columns: string[] }): VNode {
  const { settings, change } = useForm();
  const text = textOf(field, settings) ?? "";
  const isList = field.kind === "list";
  const chosen = isList ? splitList(text) : [text];
  return (
    <Control field={field}>
      {columns.length > 0 && (
        <fieldset class="chips columns" aria-label={`${field.label}: columns`}>
          {distinct(columns).map((column) => {
            const name = asListItem(column);
            const others = isList || text === name ? chosen : [];
            const toggle = (): void => change({ [field.name]: toggled(others, name) || undefined });
            return (
              <Chip
                key={column}
                group={field.name}
                label={column}
                checked={chosen.includes(name)}
                onChange={toggle}
              />
            );
          })}
        </fieldset>
      )}
    </Control>
  );
}
