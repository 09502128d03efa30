import { NoGpu } from "../../engine/backends/platform.ts";

interface Failure {
  /** Tried on "<platform> <error code> <message>". */
  sign: RegExp;
  cause(match: RegExpExecArray, system: string): string;
  advice: string;
}

const BROWSER = "in a browser with page-cusum serve";
const CONTAINER = "Run in a container of Debian 12 or Ubuntu 22.04 or later";

/** Why the binary of the `webgpu` package does not load. None of these is the graphics driver's fault. */
const FAILURES: Failure[] = [
  {
    sign: /Cannot find (?:package|module) '(?:[^']*[\\/])?webgpu(?:[\\/]index\.js)?'/,
    cause: () => "the optional webgpu package is not installed",
    advice: "Install it with npm install webgpu",
  },
  {
    sign: /Cannot find module '.*dawn\.node'/,
    cause: (_, system) => `the webgpu package has no binary for ${system}`,
    advice: `Use the GPU under Deno, or ${BROWSER}`,
  },
  {
    sign: /ERR_DLOPEN_DISABLED/,
    cause: () => "Node was told not to load native addons",
    advice: "Start Node without --no-addons, and with --allow-addons under --permission",
  },
  {
    sign: /\bGLIBC_([\d.]+)/,
    cause: ([, version]) => `it needs glibc ${version}, and this system's is older, as on RHEL and Rocky 8`,
    advice: `${CONTAINER}, or under Deno`,
  },
  {
    sign: /\b(?:GLIBCXX|CXXABI)_[\d.]+/,
    cause: ([version]) =>
      `it needs a libstdc++ with ${version}, and this system's is older, as on RHEL and Rocky 9`,
    advice:
      "Put the libstdc++ of GCC 12 or later on LD_LIBRARY_PATH (conda and GCC modules have one), or run in a container or under Deno",
  },
  {
    sign: /^linux .*(?:Error loading shared library|Error relocating)/s,
    cause: () => "it needs glibc, and this system has musl, as Alpine does",
    advice: CONTAINER,
  },
  {
    sign: /(lib[^\s/:]+): cannot open shared object file/,
    cause: ([, library]) => `it needs ${library}, which is missing`,
    advice: "Install the system package that has it",
  },
  {
    sign: /^darwin .*(?:built for macOS|newer than running OS|Symbol not found|Library not loaded)/s,
    cause: () => "it needs macOS 15 or later",
    advice: `Update macOS, or use the GPU under Deno or ${BROWSER}`,
  },
  {
    // Windows words this message in the user's language, and does not name the missing library.
    sign: /^win32 ERR_DLOPEN_FAILED|specified module could not be found/,
    cause: () => "it needs the Microsoft Visual C++ runtime, which seems to be missing or old",
    advice: "Install the latest Visual C++ Redistributable",
  },
];

export function explainLoadFailure(
  { code, message }: { code?: string; message: string },
  { platform, arch }: { platform: string; arch: string },
): NoGpu {
  for (const { sign, cause, advice } of FAILURES) {
    const match = sign.exec(`${platform} ${code} ${message}`);
    if (match) return new NoGpu(`Dawn failed to load: ${cause(match, `${platform}-${arch}`)}`, advice);
  }
  return new NoGpu(
    `Dawn failed to load (${message.split("\n")[0]})`,
    `Install the webgpu package again, or use the GPU ${BROWSER}`,
  );
}
