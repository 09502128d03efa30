// Written by `scripts/build-page.ts`. With these inside it, the bundle has no other file to find, so it
// works under any bundler and from any address.
declare module "page-cusum:embedded" {
  /** The text of each `shaders/<name>.wgsl`. */
  export const shaders: Record<string, string>;
  export const kernelsBase64: string;
  /** `thread.ts`, bundled. */
  export const threadScript: string;
}
