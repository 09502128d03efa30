import { expose } from "comlink";
import { workerApi } from "../engine/backends/cpu/worker.ts";

expose(workerApi);
