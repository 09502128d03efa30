// Written by `scripts/build.ts`.
declare module "page-cusum:embedded-node" {
  const files: import("./package-files.ts").Embedded;
  export default files;
}
