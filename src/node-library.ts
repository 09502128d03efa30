// The library as Node and Deno import it.
import files from "page-cusum:embedded-node";
import { carry } from "./node/package-files.ts";

carry(files);

export * from "./index.ts";
