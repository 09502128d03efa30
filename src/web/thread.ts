import { expose } from "comlink";
import { workerApi } from "../backends/cpu/worker.ts";

expose(workerApi);
