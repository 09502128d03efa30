import type { Command } from "commander";
import { withFlags } from "../../report/flags.ts";
import type { Format } from "../../report/report.ts";
import { formatOption } from "../arguments.ts";
import { print } from "../terminal.ts";

export function addDevicesCommand(program: Command): void {
  program
    .command("devices")
    .description("say which back ends work here, and which --backend auto takes")
    .addOption(formatOption())
    .action(async ({ format }: { format: Format }) => {
      const { surveyDevices } = await import("../../engine/backends/devices.ts");
      const { nodePlatform } = await import("../../node/platform.ts");
      const found = await surveyDevices(nodePlatform);
      const devices = found.devices.map((device) => ({ ...device, status: withFlags(device.status) }));
      const survey = { ...found, devices, advice: found.advice && withFlags(found.advice) };
      const columns = ["back end", "adapter", "status"].map((heading) => ({
        heading,
        align: "left" as const,
      }));
      const rows = survey.devices.map(({ backend, adapter, status }) => [backend, adapter ?? "", status]);
      const tables = [{ title: "Back ends", columns, rows }];
      const notes = [
        `--backend auto takes ${survey.auto}${survey.auto === "gpu" ? " for a long job" : ""}.`,
        ...(survey.advice ? [`${survey.advice}.`] : []),
      ];
      print(
        { json: survey, records: survey.devices.map((device) => ({ ...device })), tables, notes },
        format,
      );
    });
}
