// Speaks the driver's protocol, and misbehaves as each request asks.
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";

const emit = (event) => console.log(JSON.stringify(event));
let onCancel;

const acts = {
  echo: ({ value }) => emit({ type: "result", value }),
  identify: () => emit({ type: "result", value: process.pid }),
  say: ({ events }) => events.forEach(emit),
  write({ chunks }) {
    for (const chunk of chunks) process.stdout.write(Buffer.from(chunk));
  },
  wait() {
    onCancel = () => emit({ type: "cancelled" });
    emit({ type: "progress", message: "waiting" });
  },
  hang() {
    const child = spawn("sleep", ["600"], { stdio: "inherit" });
    emit({ type: "progress", message: String(child.pid) });
  },
  die({ log }) {
    process.stderr.write(log, () => process.exit(3));
  },
};

console.log("Welcome to this container!");
for await (const line of createInterface(process.stdin)) {
  const { type, request } = JSON.parse(line);
  if (type === "cancel") onCancel?.();
  else acts[request.act](request);
}
