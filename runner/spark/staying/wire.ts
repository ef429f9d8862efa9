// What a keeper and its callers say to each other: JSON lines, with one connection for each question.
import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { createInterface } from "node:readline";
import * as z from "zod";
import { systemCode } from "../../base/errors.ts";
import type { DriverEvent } from "../../contract/events.ts";
import type { Variables } from "../targets/variables.ts";
import { removeRemains, type Listing } from "./registry.ts";

/** Other releases also ask `status` and `stop`, so those two must stay as they are. */
export type Question =
  | { type: "request"; request: unknown; variables: Variables; idleMinutes: number }
  | { type: "cancel" }
  | { type: "status" }
  | { type: "stop"; onlyIfIdle: boolean };

export const statusSchema = z.object({
  type: z.literal("status"),
  busy: z.boolean(),
  /** By the machine's clock. A span of time would depend on how soon each keeper answers. */
  lastUsed: z.number(),
  /** Of the keeper, Python, Java and the workers together. Null where the system does not tell. */
  megabytes: z.number().nullable(),
});

/** A request is `queued` while another is at work, and then `taken`. */
export type Reply =
  | DriverEvent
  | z.infer<typeof statusSchema>
  | { type: "queued" }
  | { type: "taken" }
  | { type: "log"; text: string };

/** One end of a connection. */
export class Line<Heard, Said> {
  /** Resolves however the connection ends, after all that was heard. */
  readonly closed: Promise<void>;
  onHeard: (message: Heard) => void = () => undefined;

  constructor(private readonly socket: Socket) {
    socket.on("error", () => undefined);
    this.closed = new Promise((resolve) => socket.once("close", () => resolve()));
    createInterface(socket)
      .on("error", () => undefined)
      .on("line", (text) => this.hear(text));
  }

  say(message: Said): void {
    if (this.socket.writable) this.socket.write(`${JSON.stringify(message)}\n`);
  }

  /** After what was said. */
  end(): void {
    this.socket.end();
  }

  hangUp(): void {
    this.socket.destroy();
  }

  private hear(text: string): void {
    let message: Heard;
    try {
      message = JSON.parse(text) as Heard;
    } catch {
      // The other end was killed in the middle of a line.
      this.hangUp();
      return;
    }
    this.onHeard(message);
  }
}

/** Undefined if the keeper cannot be reached. What a dead one has left is removed. */
export async function dial(listing: Listing): Promise<Line<Reply, Question> | undefined> {
  const socket = connect(listing.address);
  try {
    await once(socket, "connect");
    return new Line(socket);
  } catch (error) {
    if (["ENOENT", "ECONNREFUSED"].includes(systemCode(error) ?? "")) await removeRemains(listing);
    return undefined;
  }
}
