export { bridge } from "./bridge";
export * from "./draws";
export * from "./finish";
export * from "./host";
export * from "./records";
export { scan } from "./scan";
export { counter, fillWords, setKey } from "./threefry";
export { fillNormals } from "./variates";

export const heapBase = __heap_base;
