// Real S3, PostgreSQL and Spark Connect on loopback. To keep them up between test runs: tsx test/lake/rig/servers.ts
import { once } from "node:events";
import { createWriteStream, existsSync } from "node:fs";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer, type AddressInfo } from "node:net";
import os from "node:os";
import path from "node:path";
import { execa } from "execa";
import { installedPath } from "../../../runner/base/system/installation.ts";
import { startProgram, type Launch, type RunningProgram } from "../../../runner/base/system/processes.ts";
import { projectFromText } from "../../../runner/project/file/project.ts";
import { withConnectors } from "../../../runner/spark/targets/connectors.ts";
import { hostVenue } from "../../../runner/spark/targets/host.ts";
import { sparkOptions } from "../../../runner/spark/targets/spark-options.ts";
import { cachePath } from "../../../runner/spark/toolchain/cache.ts";
import { ensureClassArchive } from "../../../runner/spark/toolchain/class-archive.ts";
import { ensurePython, ensureToolchain, toolchainEnv } from "../../../runner/spark/toolchain/toolchain.ts";
import { QUICK_ENV } from "../../quick-java.ts";
import { awsVariables, EVERY_CONNECTOR, PASSWORD, S3_KEY, S3_SECRET, TOKEN, type Rig } from "./settings.ts";

/** The server gets a view of the machine without the folders before `--`. */
const AS_ANOTHER_MACHINE = `
  while [ "$1" != -- ]; do mount -t tmpfs hidden "$1" || exit; shift; done
  shift; exec "$@"`;
/** PostgreSQL refuses to run as root. */
const AS_A_USER = ["unshare", "--map-user=1000", "--map-group=1000"];

/** Its programs hold their own paths, so it cannot be built under another name. */
async function programs() {
  const folder = cachePath("rigs", "lake-1");
  if (!existsSync(path.join(folder, "whole"))) {
    await rm(folder, { recursive: true, force: true });
    await execa("micromamba", [
      "create",
      "-qy",
      "-p",
      folder,
      "-c",
      "conda-forge",
      "minio-server",
      "postgresql",
    ]);
    await writeFile(path.join(folder, "whole"), "");
  }
  return (name: string) => path.join(folder, "bin", name);
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** With `hides`, the Connect server cannot see that folder either. */
export async function startServers({ isQuick = true, hides = [] as string[] } = {}) {
  const folder = await mkdtemp(path.join(os.tmpdir(), "featureloom-lake-"));
  const rig: Rig = { folder, s3: await freePort(), postgres: await freePort(), connect: await freePort() };
  for (const name of ["s3/lake", "projects", "server"])
    await mkdir(path.join(folder, name), { recursive: true });
  const running: RunningProgram[] = [];
  const stop = async () => {
    await Promise.all(running.map((program) => program.killTree(3000)));
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  };
  const start = (name: string, launch: Launch, ready: RegExp) =>
    new Promise<void>((resolve, reject) => {
      const program = startProgram({ cwd: path.join(folder, "server"), ...launch }, { tethered: true });
      running.push(program);
      const log = createWriteStream(path.join(folder, `${name}.log`));
      let said = "";
      for (const stream of [program.stdout, program.stderr]) {
        stream.pipe(log, { end: false });
        stream.on("data", (text) => ready.test((said = (said + String(text)).slice(-3000))) && resolve());
      }
      void program.exited.then((how) => reject(new Error(`${name} ended with ${how}:\n${said}`)));
    });

  async function s3AndPostgres() {
    const program = await programs();
    const env = {
      MINIO_UPDATE: "off",
      MINIO_BROWSER: "off",
      MINIO_ROOT_USER: S3_KEY,
      MINIO_ROOT_PASSWORD: S3_SECRET,
    };
    const minio = [
      program("minio"),
      "server",
      "../s3",
      "--certs-dir",
      "certs",
      "--address",
      `127.0.0.1:${rig.s3}`,
    ];
    await start("minio", { argv: minio, env }, /API: http/);
    const data = path.join(folder, "postgres");
    await writeFile(`${data}.password`, PASSWORD);
    const init = [
      program("initdb"),
      "-D",
      data,
      "-U",
      "shop",
      "-A",
      "scram-sha-256",
      `--pwfile=${data}.password`,
    ];
    await execa("unshare", [...AS_A_USER.slice(1), ...init, "--no-sync", "--encoding=UTF8", "--locale=C"]);
    const serve = [
      program("postgres"),
      "-D",
      data,
      "-F",
      "-h",
      "127.0.0.1",
      "-p",
      `${rig.postgres}`,
      "-k",
      "",
    ];
    await start("postgres", { argv: [...AS_A_USER, ...serve] }, /ready to accept connections/);
    rig.psql = program("psql");
  }

  async function connect() {
    const [toolchain, client] = await Promise.all([
      ensureToolchain({ pins: "spark41" }),
      ensurePython({ pins: "connect" }, {}),
    ]);
    rig.client = client.python.path;
    const spark_conf = {
      "spark.master": "local[2]",
      "spark.driver.memory": "4g",
      "spark.ui.enabled": false,
      "spark.sql.shuffle.partitions": 2,
      "spark.connect.grpc.binding.address": "127.0.0.1",
      "spark.connect.grpc.binding.port": rig.connect,
      "spark.connect.authenticate.token": TOKEN,
      "spark.connect.progress.reportInterval": "300ms",
      "spark.sql.catalog.ice": "org.apache.iceberg.spark.SparkCatalog",
      "spark.sql.catalog.ice.type": "hadoop",
      "spark.sql.catalog.ice.warehouse": "s3a://lake/ice",
    };
    const environment = awsVariables(rig);
    const text = JSON.stringify({
      datasets: EVERY_CONNECTOR,
      targets: { local: { spark_conf, environment } },
    });
    const { target } = await withConnectors(
      projectFromText(folder, text),
      hostVenue(toolchain, {}, "local"),
      {},
    );
    const hidden = [
      path.join(folder, "projects"),
      installedPath("runner"),
      path.dirname(path.dirname(rig.client)),
      ...hides,
    ];
    const argv = [
      ...["unshare", "--map-root-user", "--mount", "sh", "-c", AS_ANOTHER_MACHINE, "sh", ...hidden, "--"],
      path.join(toolchain.spark.path, "bin", "spark-submit"),
      ...["--class", "org.apache.spark.sql.connect.service.SparkConnectServer"],
      ...[...sparkOptions(target, {}), "spark-internal"],
    ];
    // Its zone is not its clients', as that of a real one need not be.
    const own = { SPARK_LOCAL_IP: "127.0.0.1", SPARK_SUBMIT_OPTS: undefined, TZ: "Pacific/Auckland" };
    const env = { ...toolchainEnv(toolchain), ...environment, ...own, ...(isQuick && QUICK_ENV) };
    await Promise.all([start("connect", { argv, env }, /server started/), ensureClassArchive(toolchain)]);
  }

  const failed = (await Promise.allSettled([s3AndPostgres(), connect()])).find(
    (it) => it.status === "rejected",
  );
  if (!failed) return { rig, stop };
  await stop();
  throw failed.reason;
}

/** Sets LAKE_RIG. */
export default async function setUp() {
  if (process.env.LAKE_RIG) return undefined;
  const { rig, stop } = await startServers();
  process.env.LAKE_RIG = JSON.stringify(rig);
  return stop;
}

if (process.argv[1] === import.meta.filename) {
  const stop = await setUp();
  console.log(`export LAKE_RIG='${process.env.LAKE_RIG}'`);
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => void stop?.());
}
