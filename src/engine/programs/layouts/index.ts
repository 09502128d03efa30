// Every struct that a kernel shares with the host or with its twin. Export nothing else from these files.
export * from "./dispatch.ts";
export * from "./multiscale.ts";
export * from "./paths.ts";
export * from "./replications.ts";
