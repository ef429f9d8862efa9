import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";

/** A loopback server that answers as `_analyze` does, with one token for each word. */
export async function startSearchServer(latencyMs = 0) {
  const seen = { calls: 0, connections: 0, first: Infinity, last: 0 };
  const server = createServer(async (request, response) => {
    seen.calls++;
    seen.first = Math.min(seen.first, performance.now());
    const [body] = await Promise.all([json(request), sleep(latencyMs)]);
    const words = (body as { text: string }).text.split(" ");
    response.end(JSON.stringify({ tokens: words.map((token) => ({ token })) }));
    seen.last = performance.now();
  }).on("connection", () => seen.connections++);
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    seen,
    close: () => void server.close(),
  };
}
