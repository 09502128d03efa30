import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { messageOf } from "../../base/errors.ts";
import { type Format, render } from "../../report/report.ts";
import type { Report } from "../../report/table.ts";
import { ProblemText } from "./form.tsx";

const DOWNLOADS: { label: string; format: Format; extension: string; type: string }[] = [
  { label: "CSV", format: "csv", extension: "csv", type: "text/csv" },
  { label: "LaTeX", format: "latex", extension: "tex", type: "application/x-tex" },
  { label: "JSON", format: "json", extension: "json", type: "application/json" },
];

/** Long enough for a browser that asks where to save before it reads. */
const DOWNLOAD_MILLISECONDS = 60_000;
const FEEDBACK_MILLISECONDS = 2500;

export function download(name: string, type: string, text: string | Blob): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_MILLISECONDS);
}

/** The same bytes that `--format` prints. */
export function Downloads({
  name,
  report,
  children,
}: {
  name: string;
  report: Report;
  children?: ComponentChildren;
}): VNode {
  return (
    <div class="actions">
      {DOWNLOADS.map(({ label, format, extension, type }) => (
        <button
          key={format}
          type="button"
          onClick={() => download(`${name}.${extension}`, type, render(report, format))}
        >
          Download {label}
        </button>
      ))}
      {children}
    </div>
  );
}

interface SlowDownloadProps {
  label: string;
  name: string;
  type: string;
  make(): Promise<string | Blob>;
}

/** A file that is made only when it is asked for, which takes a while and may fail. */
export function SlowDownload({ label, name, type, make }: SlowDownloadProps): VNode {
  const [state, setState] = useState<{ busy?: boolean; error?: string }>({});

  async function save(): Promise<void> {
    setState({ busy: true });
    try {
      download(name, type, await make());
      setState({});
    } catch (error) {
      setState({ error: messageOf(error) });
    }
  }

  return (
    <>
      <button type="button" onClick={save} disabled={state.busy}>
        {state.busy ? `Writing the ${label}…` : `Download ${label}`}
      </button>
      {state.error && <ProblemText message={state.error} />}
    </>
  );
}

export function CopyButton({ label, text }: { label: string; text: string }): VNode {
  const [feedback, setFeedback] = useState("");

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setFeedback("Copied.");
      setTimeout(() => setFeedback(""), FEEDBACK_MILLISECONDS);
    } catch {
      setFeedback("The browser refused; select the text and copy it.");
    }
  }

  return (
    <div class="actions">
      <button type="button" onClick={copy}>
        {label}
      </button>
      <span class="hint" aria-live="polite">
        {feedback}
      </span>
    </div>
  );
}
