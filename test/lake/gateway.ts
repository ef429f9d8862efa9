// What stands before a real server: it ends TLS, and can lose its connections.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect, type AddressInfo, type Socket } from "node:net";
import path from "node:path";
import { createServer } from "node:tls";
import { execa } from "execa";
import { rig } from "./lake.ts";

export async function startGateway(folder: string) {
  const [key, certificate] = [path.join(folder, "key.pem"), path.join(folder, "certificate.pem")];
  const subject = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1"];
  const kind = ["-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:prime256v1", "-nodes"];
  await execa("openssl", ["req", ...kind, ...subject, "-keyout", key, "-out", certificate]);
  const sockets = new Set<Socket>();
  const options = { key: readFileSync(key), cert: readFileSync(certificate), ALPNProtocols: ["h2"] };
  const server = createServer(options, (outer) => {
    const inner = connect(rig.connect, "127.0.0.1");
    outer.pipe(inner).pipe(outer);
    for (const socket of [outer, inner]) {
      sockets.add(socket.setNoDelay());
      socket.on("error", () => undefined).on("close", () => sockets.delete(socket));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  const drop = () => sockets.forEach((socket) => socket.destroy());
  return {
    url: `sc://127.0.0.1:${port}`,
    certificate,
    drop,
    close: () => (server.close(), drop()),
    reopen: () => once(server.listen(port, "127.0.0.1"), "listening"),
  };
}
