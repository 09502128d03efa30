import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { InputError } from "../../base/errors.ts";
import type { MonitorOptions } from "../engine/monitor.ts";
import { Controls } from "../parts/controls.tsx";
import { Folded, Form } from "../parts/form.tsx";
import { Outcome } from "../parts/outcome.tsx";
import { ReportTables } from "../parts/table.tsx";
import {
  asListItem,
  changed,
  matchingCommand,
  parseOptions,
  type Settings,
  splitList,
} from "../settings/fields.ts";
import { useAnswer } from "../use-answer.ts";
import { useComputation } from "../use-computation.ts";
import type { ViewProps } from "../view.ts";
import { ColumnPicker } from "./column-picker.tsx";
import { isAuto } from "./defaults.ts";
import { EXAMPLES, fetchExample, withExample } from "./examples.ts";
import {
  BY,
  DETECTION_FIELDS,
  FACTORS,
  JOIN_FIELDS,
  MAIN_FIELDS,
  MODEL_FIELDS,
  MONITOR_FIELDS,
  PANEL_FIELDS,
  READING_FIELDS,
  REGRESSORS,
  RESPONSES,
} from "./fields.ts";
import { FileField, usePageDrop } from "./file-field.tsx";
import { withOptions, withRemedy } from "./remedy.ts";
import { type Monitored, MonitorResults } from "./results.tsx";
import { TrainingChart } from "./training-chart.tsx";
import { usePreview } from "./use-preview.ts";
import { useSketch } from "./use-sketch.ts";

export function MonitorView({ shown, runAtOnce, onSettings, onShow, ...props }: ViewProps): VNode | null {
  const settings = withExample(props.settings);
  const example = settings.get("example");
  const [ownFile, setOwnFile] = useState<File>();
  const [join, setJoin] = useState<File>();
  const dragged = useRef<string | undefined>(undefined);
  const computation = useComputation<Monitored>(runAtOnce && (() => run(settings, join)));

  const exampleFile = useAnswer(() => (example === undefined ? undefined : fetchExample(example)), [example]);
  const file = example === undefined ? ownFile : exampleFile.value;
  const previews = [usePreview(file, "section", settings), usePreview(join, "joinSection", settings)];
  const columns = previews.flatMap(({ value }) => value?.numeric ?? []);
  const sketch = useSketch(file, join, settings, columns[0]);
  usePageDrop(chooseFile);

  // A visitor's own file gets its first answer unasked, as soon as it is plain which column is meant.
  const [response] = splitList(settings.get("y") ?? "");
  const hasResponse =
    response === undefined ? columns.length === 1 : [...columns.map(asListItem), "all"].includes(response);
  const isReady = shown && example === undefined && previews[0].value !== undefined && hasResponse;
  useEffect(() => {
    if (isReady && computation.status === "idle") run(settings, join);
  }, [isReady, file]);

  function run(wanted: Settings, joined: File | undefined): void {
    computation.start(monitorCommand(wanted, ownFile, joined), async (engine, listen) => {
      const name = wanted.get("example");
      const source = name === undefined ? ownFile : await fetchExample(name);
      if (!source) throw new InputError("choose a file or an example first");
      const options = parseOptions<MonitorOptions>(MONITOR_FIELDS, wanted);
      const files = { file: source, join: joined };
      const outcome = await engine.call((api) => api.monitorFile(files, options, listen));
      return { ...outcome, files, options, engine };
    });
  }

  function runWith(wanted: Settings): void {
    onSettings(wanted);
    run(wanted, join);
  }

  /** What was chosen for the visitor so far is still chosen, although a given `train` would end that. */
  function moveTraining(train: string): void {
    dragged.current = train;
    // The line was drawn on the first column, if none had been picked.
    const y = response === undefined && columns.length > 1 ? { y: asListItem(columns[0]) } : {};
    runWith(changed(settings, { ...y, train, ...(isAuto(settings) && { auto: "" }) }));
  }

  function chooseFile(chosen: File): void {
    onShow();
    computation.reset();
    setOwnFile(chosen);
    // An example's columns mean nothing here, nor does a line dragged on another series.
    // Other settings stay: they may have come in a shared link.
    if (example !== undefined) onSettings(new Map());
    else if (dragged.current !== undefined && settings.get("train") === dragged.current)
      onSettings(changed(settings, { train: undefined, auto: undefined }));
  }

  function chooseJoin(chosen: File | undefined): void {
    computation.reset();
    setJoin(chosen);
  }

  function chooseExample(name: string): void {
    const wanted = withExample(new Map([["example", name]]));
    setJoin(undefined);
    onSettings(wanted);
    run(wanted, undefined);
  }

  if (!shown) return null;
  const categories = previews[0].value?.others ?? [];
  const error =
    computation.status === "idle" ? [exampleFile, ...previews].find((each) => each.error)?.error : undefined;
  const files = { file: file?.name, join: join?.name };
  return (
    <>
      <Form
        action="Monitor"
        fields={MONITOR_FIELDS}
        {...{ files, settings, onSettings, computation, error }}
        onRun={() => run(settings, join)}
      >
        <div class="fields">
          <FileField
            name="file"
            label="Data"
            hint={EXAMPLES.get(example ?? "")?.about}
            fileName={file?.name}
            onFile={chooseFile}
          >
            <div class="examples">
              Or an example:
              {[...EXAMPLES].map(([name, { label }]) => (
                <button key={name} type="button" onClick={() => chooseExample(name)}>
                  {label}
                </button>
              ))}
            </div>
          </FileField>
          <ColumnPicker field={RESPONSES} columns={columns} />
          <ColumnPicker field={REGRESSORS} columns={columns} />
          <Controls fields={MAIN_FIELDS} />
        </div>
        <Folded title="Trend, season and lags" fields={[...MODEL_FIELDS, FACTORS]}>
          <Controls fields={MODEL_FIELDS} />
          <ColumnPicker field={FACTORS} columns={categories} />
        </Folded>
        <Folded title="Many series, many changes" fields={[BY, ...PANEL_FIELDS]}>
          <ColumnPicker field={BY} columns={categories} />
          <Controls fields={PANEL_FIELDS} />
        </Folded>
        <Folded title="Detection" fields={DETECTION_FIELDS}>
          <Controls fields={DETECTION_FIELDS} />
        </Folded>
        <Folded title="Reading the file" fields={READING_FIELDS}>
          <Controls fields={READING_FIELDS} />
        </Folded>
        <Folded title="Joining a second file" fields={JOIN_FIELDS}>
          <FileField
            name="join"
            label="Further columns, matched by date"
            fileName={join?.name}
            onFile={chooseJoin}
          >
            {join && (
              <button type="button" onClick={() => chooseJoin(undefined)}>
                Remove this file
              </button>
            )}
          </FileField>
          <Controls fields={JOIN_FIELDS} />
        </Folded>
      </Form>
      <Outcome
        computation={computation}
        command={monitorCommand(settings, ownFile, join)}
        idle={
          file
            ? `${hasResponse || response !== undefined ? "Press Monitor" : "Choose a response"} to check these rows for a change.`
            : "Drop a file anywhere on the page. Its first rows train a model, and each later row is checked for a change."
        }
      >
        {sketch && (
          <TrainingChart
            key={file}
            sketch={sketch}
            training={computation.result?.timelines[0]?.stretches[0]?.training}
            onTrain={moveTraining}
          />
        )}
        {computation.result ? (
          <MonitorResults
            {...computation.result}
            onRemedy={(remedy) => runWith(withRemedy(settings, remedy))}
            onKeep={(chosen) => runWith(withOptions(settings, chosen))}
          />
        ) : (
          computation.status !== "running" && (
            <ReportTables tables={previews.flatMap(({ value }) => value?.table ?? [])} />
          )
        )}
      </Outcome>
    </>
  );
}

function monitorCommand(settings: Settings, file: File | undefined, join: File | undefined): string {
  // A name that starts with a dash would be taken for a flag.
  const pathOf = ({ name }: File): string => name.replace(/^-/, "./-");
  const example = settings.get("example");
  const source = example === undefined ? (file ? pathOf(file) : "FILE") : `examples/${example}.csv`;
  return matchingCommand(
    ["monitor", source, ...(join ? ["--join", pathOf(join)] : [])],
    MONITOR_FIELDS,
    settings,
  );
}
