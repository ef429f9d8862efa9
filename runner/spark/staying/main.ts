// The keeper's process. It reads its order from standard input, and prints a line once it is listed.
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtemp } from "node:fs/promises";
import { createServer } from "node:net";
import os from "node:os";
import path from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { Keeper, type Order } from "./keeper.ts";
import { claim, removeRemains } from "./registry.ts";
import { Line } from "./wire.ts";

/** A socket's whole path may have 103 bytes on macOS. */
const LONGEST_FOLDER_BYTES = 70;
const LAST_WORDS_MS = 200;

async function newAddress(): Promise<{ address: string; folders: string[] }> {
  // By default only the owner of a pipe, and administrators, can write to it.
  if (process.platform === "win32")
    return { address: `\\\\.\\pipe\\featureloom-${randomUUID()}`, folders: [] };
  const parent = Buffer.byteLength(os.tmpdir()) > LONGEST_FOLDER_BYTES ? "/tmp" : os.tmpdir();
  const folder = await mkdtemp(path.join(parent, "featureloom-"));
  return { address: path.join(folder, "socket"), folders: [folder] };
}

async function keep(): Promise<void> {
  const order = (await json(process.stdin)) as Order;
  const { address, folders } = await newAddress();
  const listing = {
    ...order.listing,
    address,
    pid: process.pid,
    folders: [...order.listing.folders, ...folders],
  };
  let kept: (keeper: Keeper) => void = () => undefined;
  const keeping = new Promise<Keeper>((resolve) => (kept = resolve));
  const server = createServer((socket) => {
    socket.on("error", () => undefined);
    void keeping.then((keeper) => keeper.receive(new Line(socket)));
  });
  try {
    await once(server.listen(address), "listening");
    if (!(await claim(listing))) return;
    const keeper = new Keeper(order, listing);
    kept(keeper);
    process.on("SIGTERM", () => void keeper.leave());
    process.stdout.on("error", () => undefined).write("listed\n");
    await keeper.gone;
    // The last reply may still be on its way out.
    await Promise.race([once(server.close(), "close"), setTimeout(LAST_WORDS_MS)]);
  } finally {
    await removeRemains(listing);
  }
}

void keep().finally(() => process.exit());
