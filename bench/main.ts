// usage: npm run bench [-- SECTION...]    It prints Markdown, and wants an otherwise idle machine.
import { cpus } from "node:os";
import { render } from "../src/report/report.ts";
import type { Table } from "../src/report/table.ts";
import { benchBias } from "./bias.ts";
import { benchBranches } from "./branches.ts";
import { benchClients } from "./clients.ts";
import { benchMonitor } from "./monitor.ts";
import { benchMultiscale } from "./multiscale.ts";
import { benchJoint, benchPanel } from "./panel.ts";
import { benchRelease } from "./release.ts";
import { probe, THREADS } from "./runs.ts";
import { benchCeiling, benchDesigns, benchGrowth, benchMethods, benchStudy } from "./simulation.ts";

const SECTIONS: Record<string, () => Promise<Table[]>> = {
  methods: benchMethods,
  study: benchStudy,
  designs: benchDesigns,
  growth: benchGrowth,
  ceiling: benchCeiling,
  monitor: benchMonitor,
  panel: benchPanel,
  branches: benchBranches,
  bias: benchBias,
  multiscale: benchMultiscale,
  joint: benchJoint,
  clients: benchClients,
  release: benchRelease,
};

/** These run only when named. */
const EXTRA = ["designs", "branches", "bias", "multiscale", "joint", "clients"];

const usual = Object.keys(SECTIONS).filter((name) => !EXTRA.includes(name));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : usual;
const unknown = wanted.find((name) => !Object.hasOwn(SECTIONS, name));
if (unknown) {
  console.error(`there is no section "${unknown}"; choose from ${Object.keys(SECTIONS).join(", ")}`);
  process.exit(2);
}

console.log(
  `${cpus()[0].model}, ${THREADS} threads, Node ${process.version}, adapter: ${probe.adapter ?? "none"}\n`,
);
for (const name of wanted) {
  console.log(render({ json: null, records: [], notes: [], tables: await SECTIONS[name]() }, "markdown"));
}
