import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import sirv from "sirv";
import { packagePath } from "./package-files.ts";

const LOOPBACK = "127.0.0.1";

const LISTEN_FAULTS: Record<string, string> = {
  EADDRINUSE: "it is in use",
  EACCES: "permission denied",
};

export interface PageServer {
  url: string;
  close(): void;
}

export async function servePage(port: number): Promise<PageServer> {
  // sirv lists the folder once and looks requests up in that list, so no path can lead out of it.
  const serveFile = sirv(packagePath("dist", "page"), {
    etag: true,
    setHeaders: (response) => response.setHeader("Cache-Control", "no-cache"),
  });
  const server = createServer((request, response) => {
    if (request.method === "GET" || request.method === "HEAD") serveFile(request, response);
    else response.writeHead(405, { Allow: "GET, HEAD" }).end();
  });

  await once(server.listen(port, LOOPBACK), "listening").catch(({ code, message }) => {
    throw new Error(`cannot serve on port ${port}: ${LISTEN_FAULTS[code] ?? message}; try another --port`);
  });
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
