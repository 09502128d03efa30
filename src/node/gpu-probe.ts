// Runs as a child process, so that a driver's noise or crash stays out of the caller's.

import { messageOf } from "../base/errors.ts";
import { probeAdapter } from "../engine/backends/gpu/adapter.ts";
import type { GpuProbe } from "../engine/backends/platform.ts";
import { openDawn } from "./dawn.ts";

const probe: GpuProbe = await openDawn()
  .then(({ gpu }) => probeAdapter(gpu))
  .catch((error) => ({ adapter: null, reason: `Dawn failed to load (${messageOf(error).split("\n")[0]})` }));
process.stdout.write(`\n${JSON.stringify(probe)}`, () => process.exit(0));
