import { layerFaults } from "./layers.ts";

for (const { file, fault } of layerFaults(".")) {
  console.error(`${file}: ${fault}`);
  process.exitCode = 1;
}
