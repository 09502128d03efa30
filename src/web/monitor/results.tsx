import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import { describeRemedy, type Remedy } from "../../monitor/diagnostics/diagnostic.ts";
import { withFlags } from "../../report/flags.ts";
import { monitorParts, monitorReport } from "../../report/monitor/report.ts";
import { listWarnings } from "../../report/monitor/warnings.ts";
import type { Engine } from "../engine/client.ts";
import type { MonitorFiles, MonitorOptions, MonitorOutcome } from "../engine/monitor.ts";
import { Downloads, SlowDownload } from "../parts/exports.tsx";
import { FlagText } from "../parts/flag-text.tsx";
import { Notes, Notices } from "../parts/outcome.tsx";
import { ReportTables } from "../parts/table.tsx";
import { MonitorFigure } from "./figure.tsx";
import { OwnStudy } from "./own-study.tsx";

export interface Monitored extends MonitorOutcome {
  files: MonitorFiles;
  options: MonitorOptions;
  /** It holds the rows, and so makes the figures and the larger downloads. */
  engine: Engine;
}

interface Actions {
  onRemedy(remedy: Remedy): void;
  /** Takes the options that were chosen, to put them in the form. */
  onKeep(options: object): void;
}

export function MonitorResults(props: Monitored & Actions): VNode {
  const { result, timelines, notices, files, options, engine, onRemedy, onKeep } = props;
  const [{ verdict, outcomes, details, omissions, choices, closing }, report, warnings] = useMemo(() => {
    const layout = { timelines, long: options.long };
    return [monitorParts(result, layout), monitorReport(result, layout), listWarnings(result)] as const;
  }, [result]);
  // One series has one short table, which goes above its figure. Those of a panel would push the figure out of sight.
  const above = result.series.length === 1 ? outcomes.length : 0;
  const { by, joint, restart } = result.settings;
  const isOneMonitor = result.series.length === 1 && by === null && !joint && !restart;
  const explicit = { ...result.auto?.options, auto: undefined };
  return (
    <>
      <div class="verdict">
        {verdict.map((sentence) => (
          <p key={sentence}>
            <FlagText text={sentence} />
          </p>
        ))}
      </div>
      {warnings.map(({ text, remedy }) => (
        <div key={text} class="warning">
          <p>
            <FlagText text={text} />
          </p>
          {remedy && (
            <button type="button" onClick={() => onRemedy(remedy)}>
              <FlagText text={withFlags(`Try ${describeRemedy(remedy)}`)} />
            </button>
          )}
        </div>
      ))}
      {result.auto && (
        <div class="choices">
          <Notes lines={choices} />
          <button type="button" onClick={() => onKeep(explicit)}>
            Put these choices in the form
          </button>
        </div>
      )}
      <Notices notices={notices} />
      <ReportTables tables={outcomes.slice(0, above)} />
      <Notes class="notes method" lines={[...omissions, closing]} />
      {!options.noPlot && <MonitorFigure outcome={props} engine={engine} />}
      {isOneMonitor && <OwnStudy files={files} options={{ ...options, ...explicit }} />}
      <ReportTables tables={[...outcomes.slice(above), ...details]} />
      <Downloads name="monitor" report={report}>
        {!options.noPlot && (
          <SlowDownload
            label="HTML"
            name="monitor.html"
            type="text/html"
            make={() => engine.call((api) => api.writeHtml())}
          />
        )}
        <SlowDownload
          label="trace"
          name="trace.csv"
          type="text/csv"
          make={() => engine.call((api) => api.writeTrace())}
        />
      </Downloads>
    </>
  );
}
