export { bridge, SCANNED } from "./bridge";
export { calibrate, countMaxima } from "./calibration";
export { FALLS, FROM_EXTREME, FROM_MEAN, RISES, SQUARED } from "./detectors";
export * from "./draws";
export * from "./finish";
export * from "./host";
export { multiscale } from "./multiscale";
export * from "./records";
export * from "./replication";
export { scan } from "./scan";
export { censor, monitor } from "./study";
export { counter, fillWords, setKey } from "./threefry";
export { TILTED } from "./tilt";
export { fit, scale } from "./training";
export { fillExponentials, fillNormals } from "./variates";

export const heapBase = __heap_base;
