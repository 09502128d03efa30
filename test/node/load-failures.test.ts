import { expect, test } from "vitest";
import { explainLoadFailure } from "../../src/node/gpu/load-failures.ts";

const DAWN = "/app/node_modules/webgpu/dist/linux-x64/dawn.node";

test.each([
  [
    "linux",
    "ERR_MODULE_NOT_FOUND",
    "Cannot find package 'webgpu' imported from /app/x.js",
    /not installed/,
    /npm install webgpu/,
  ],
  [
    "freebsd",
    "MODULE_NOT_FOUND",
    `Cannot find module '${DAWN}'\nRequire stack:`,
    /no binary for freebsd-x64/,
    /Deno/,
  ],
  [
    "linux",
    "ERR_DLOPEN_FAILED",
    `/lib64/libc.so.6: version \`GLIBC_2.34' not found (required by ${DAWN})`,
    /glibc 2\.34/,
    /container/,
  ],
  [
    "linux",
    "ERR_DLOPEN_FAILED",
    `/lib64/libstdc++.so.6: version \`GLIBCXX_3.4.30' not found (required by ${DAWN})`,
    /libstdc\+\+ with GLIBCXX_3\.4\.30/,
    /LD_LIBRARY_PATH/,
  ],
  [
    "linux",
    "ERR_DLOPEN_FAILED",
    "Error loading shared library ld-linux-x86-64.so.2: No such file",
    /musl/,
    /container/,
  ],
  [
    "linux",
    "ERR_DLOPEN_FAILED",
    "libX11.so.6: cannot open shared object file: No such file",
    /needs libX11\.so\.6/,
    /system package/,
  ],
  [
    "darwin",
    "ERR_DLOPEN_FAILED",
    "dlopen(dawn.node, 0x0001): Symbol not found: _x\n  (built for macOS 15.0)",
    /macOS 15/,
    /Update macOS/,
  ],
  [
    "win32",
    "ERR_DLOPEN_FAILED",
    "Das angegebene Modul wurde nicht gefunden.",
    /Visual C\+\+ runtime/,
    /Redistributable/,
  ],
  ["linux", "ERR_DLOPEN_FAILED", `${DAWN}: invalid ELF header\nmore`, /invalid ELF header\)$/, /again/],
])("on %s, %s %j has its cause and a way out", (platform, code, message, cause, advice) => {
  expect(explainLoadFailure({ code, message }, { platform, arch: "x64" })).toMatchObject({
    message: expect.stringMatching(cause),
    advice: expect.stringMatching(advice),
  });
});
