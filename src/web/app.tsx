import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { BenchmarkView } from "./benchmark/view.tsx";
import { CriticalView } from "./critical/view.tsx";
import { askEngine } from "./engine/client.ts";
import { MonitorView } from "./monitor/view.tsx";
import { MachineLine } from "./parts/machine.tsx";
import { formatAddress, parseAddress } from "./settings/address.ts";
import type { Settings } from "./settings/fields.ts";
import { useAnswer } from "./use-answer.ts";

const VIEWS = [
  { name: "critical", title: "Critical values", View: CriticalView },
  { name: "monitor", title: "Monitor", View: MonitorView },
  { name: "benchmark", title: "Benchmark", View: BenchmarkView },
];

const NO_SETTINGS: Settings = new Map();
const opening = parseAddress(location.search);

export function App(): VNode {
  const [view, setView] = useState(opening.view);
  const [settingsByView, setSettingsByView] = useState(new Map([[opening.view, opening.settings]]));
  const machine = useAnswer((signal) => askEngine((api) => api.machine(), signal), []);
  const current = VIEWS.find(({ name }) => name === view);
  const settingsOf = (name: string): Settings => settingsByView.get(name) ?? NO_SETTINGS;
  const addressOf = (name: string, settings = settingsOf(name)): string =>
    formatAddress({ view: name, settings, run: false });

  function followAddress(): void {
    const address = parseAddress(location.search);
    setView(address.view);
    setSettingsByView((old) => new Map(old).set(address.view, address.settings));
  }

  function changeSettings(name: string, settings: Settings): void {
    setSettingsByView((old) => new Map(old).set(name, settings));
    history.replaceState(null, "", addressOf(name, settings));
  }

  function show(name: string): void {
    if (name === view) return;
    history.pushState(null, "", addressOf(name));
    setView(name);
  }

  function open(event: MouseEvent, name: string): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    show(name);
  }

  useEffect(() => {
    document.title = current ? `${current.title} · page-cusum` : "page-cusum";
    addEventListener("popstate", followAddress);
    return () => removeEventListener("popstate", followAddress);
  });

  return (
    <>
      <header>
        <div class="masthead">
          <h1>page-cusum</h1>
          <p>Sequential change-point monitoring with Page’s CUSUM</p>
        </div>
        <nav aria-label="Views">
          {VIEWS.map(({ name, title }) => (
            <a
              key={name}
              href={addressOf(name)}
              aria-current={name === view ? "page" : undefined}
              onClick={(event) => open(event, name)}
            >
              {title}
            </a>
          ))}
        </nav>
      </header>
      <MachineLine {...machine} />
      <main>
        {VIEWS.map(({ name, View }) => (
          <View
            key={name}
            shown={name === view}
            runAtOnce={opening.run && name === opening.view}
            settings={settingsOf(name)}
            onShow={() => show(name)}
            onSettings={(settings) => changeSettings(name, settings)}
            machine={machine.value}
          />
        ))}
        {!current && (
          <p class="problem" role="alert" data-state="failed">
            view must be one of {VIEWS.map(({ name }) => name).join(", ")}, not "{view}"
          </p>
        )}
      </main>
      <footer>
        Everything is computed in this browser, and your files never leave it. The method is from S. Fremdt,{" "}
        <cite>Page’s Sequential Procedure for Change-Point Detection in Time Series Regression</cite>.{" "}
        <a href="licences.txt">Licences</a>
      </footer>
    </>
  );
}
