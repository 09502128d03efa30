import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";
import binaryen from "assemblyscript/binaryen";
import { assemblyLayouts } from "./assembly-layouts.ts";
import { unrollThreefry } from "./unroll-threefry.ts";

export async function buildWasm(outFile: string): Promise<void> {
  for (const [name, code] of Object.entries({ "threefry-rounds": unrollThreefry(), ...assemblyLayouts() })) {
    writeFileSync(`src/engine/backends/cpu/assembly/${name}.generated.ts`, code);
  }
  let binary: Uint8Array | undefined;
  // The two warnings concern calling vector functions from JavaScript, and 64-bit memories.
  const flags =
    "--enable simd --runtime stub --memoryBase 1024 --debug --disableWarning 112 --disableWarning 201 -o kernels.wasm".split(
      " ",
    );
  const { error } = await asc.main(["src/engine/backends/cpu/assembly/index.ts", ...flags], {
    stderr: process.stderr,
    writeFile: (_name, contents) => {
      binary = contents as Uint8Array;
    },
  });
  if (!binary) throw error;

  const module = binaryen.readBinary(binary);
  const { SIMD128, MutableGlobals, NontrappingFPToInt, SignExt, BulkMemory, BulkMemoryOpt } =
    binaryen.Features;
  module.setFeatures(SIMD128 | MutableGlobals | NontrappingFPToInt | SignExt | BulkMemory | BulkMemoryOpt);
  // Keeps function names, for profilers.
  binaryen.setDebugInfo(true);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  // Lets constant offsets fold into loads and stores.
  binaryen.setLowMemoryUnused(true);
  // V8 does not inline WebAssembly, and a call spills every vector register.
  binaryen.setFlexibleInlineMaxSize(500);
  binaryen.setOneCallerInlineMaxSize(60);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  module.optimize();
  module.optimize();
  writeFileSync(outFile, module.emitBinary());
}
