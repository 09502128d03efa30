export { censor, countPeaks } from "./alarms";
export { bridge, SCANNED } from "./bridge";
export { calibrate } from "./calibration";
export * from "./design";
export * from "./draws";
export * from "./finish";
export * from "./host";
export { layOut } from "./layouts.generated";
export { multiscale } from "./multiscale";
export * from "./records";
export { scan } from "./scan";
export { monitor } from "./study";
export { counter, fillWords, setKey } from "./threefry";
export { TILTED } from "./tilt";
export { train } from "./training";
export { fillExponentials, fillNormals } from "./variates";

export const heapBase = __heap_base;
