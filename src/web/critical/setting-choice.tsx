import type { VNode } from "preact";
import { Chip, Control, Remarks } from "../parts/controls.tsx";
import { useForm } from "../parts/form.tsx";
import type { Field } from "../settings/fields.ts";
import { LIMIT, SETTING_FIELDS } from "./fields.ts";

const KINDS = [
  { kind: "grid", label: "Grid", start: {}, hint: "The times k/n, as in the paper’s tables." },
  {
    kind: "limit",
    label: "Limit",
    start: { limit: "" },
    hint: "All times: the distribution of the limit theorem.",
  },
  {
    kind: "sample",
    label: "Finite sample",
    start: { train: "100" },
    hint: "The exact distribution for Gaussian errors.",
  },
] as const;

const ALL_FIELDS = Object.values<Field[]>(SETTING_FIELDS).flat();
const CLEARED = Object.fromEntries([LIMIT, ...ALL_FIELDS].map(({ name }) => [name, undefined]));

/** Which times count in the supremum. As on the command line, the flags that are present decide. */
export function SettingChoice(): VNode {
  const { settings, change, problem } = useForm();
  const [grid, limit, sample] = KINDS;
  const chosen = settings.has("limit") ? limit : settings.has("train") ? sample : grid;
  const own: Field[] = SETTING_FIELDS[chosen.kind];
  // An address may mix settings. The stray fields are shown, so that their error has a place.
  const shown = ALL_FIELDS.filter(
    (field) => own.includes(field) || settings.has(field.name) || problem?.field === field.name,
  );
  return (
    <>
      <fieldset class="field wide">
        <legend>Setting</legend>
        <div class="chips">
          {KINDS.map(({ kind, label, start }) => (
            <Chip
              key={kind}
              type="radio"
              group="setting"
              label={label}
              checked={kind === chosen.kind}
              onChange={() => change({ ...CLEARED, ...start })}
            />
          ))}
        </div>
        <Remarks {...LIMIT} hint={chosen.hint} />
      </fieldset>
      {shown.map((field) => (
        // Emptying m while retyping it must not switch the setting.
        <Control
          key={field.name}
          field={field.name === "train" && chosen === sample ? { ...field, initial: "" } : field}
        />
      ))}
    </>
  );
}
