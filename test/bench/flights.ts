import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { DuckDBInstance } from "@duckdb/node-api";
import { execa } from "execa";
import { pathLiteral } from "../../runner/data/sql.ts";
import { installedPath } from "../../runner/base/system/installation.ts";
import { fetchListedData } from "../../runner/spark/toolchain/listed-data.ts";
import { ensureToolchain, toolchainEnv } from "../../runner/spark/toolchain/toolchain.ts";

export const CLI = installedPath("dist", "cli.cjs");

/** A throwaway copy of the flights example. */
export class Flights {
  readonly root = mkdtempSync(path.join(os.tmpdir(), "featureloom-bench-"));

  static async copy(): Promise<Flights> {
    const flights = new Flights();
    const filter = (file: string) => !file.includes(".featureloom");
    cpSync(installedPath("examples", "flights"), flights.root, { recursive: true, filter });
    await Promise.all([ensureToolchain(), fetchListedData(flights.root)]);
    return flights;
  }

  path(file: string): string {
    return path.join(this.root, file);
  }

  edit(file: string, change: (text: string) => string): void {
    writeFileSync(this.path(file), change(readFileSync(this.path(file), "utf8")));
  }

  /** Writes the flights so many times over, in the format that the file's name says. */
  async repeat(times: number, file: string, columns = ""): Promise<void> {
    const connection = await (await DuckDBInstance.create()).connect();
    await connection.run(`
      SET TimeZone = 'UTC';
      CREATE TABLE flights AS FROM read_csv(${pathLiteral(this.path("data/flights.csv"))}, nullstr = 'NA');
      COPY (SELECT flights.* ${columns} FROM flights, range(${times})) TO ${pathLiteral(this.path(file))}`);
    connection.closeSync();
  }

  emptyStore(): void {
    rmSync(this.path(".featureloom"), { recursive: true, force: true });
  }

  remove(): void {
    rmSync(this.root, { recursive: true });
  }

  cli(...args: string[]) {
    return execa(process.execPath, [CLI, ...args, "--json"], { cwd: this.root });
  }

  /** With the driver that stays, until `stop`. */
  warm(...args: string[]) {
    return execa(process.execPath, [CLI, ...args, "--json"], {
      cwd: this.root,
      env: { FEATURELOOM_WARM: "1" },
    });
  }

  /** The baselines, on the same Python, Java and Spark. */
  async byHand(mode: "script" | "serve") {
    const toolchain = await ensureToolchain();
    const env = { ...toolchainEnv(toolchain), SPARK_LOCAL_IP: "127.0.0.1", TZ: "UTC" };
    const script = path.join(import.meta.dirname, "by_hand.py");
    const child = execa(toolchain.python.path, [script, mode, this.path("data")], { env, cwd: this.root });
    const next = lineReader(child.stdout);
    return {
      finish: () => (child.stdin.end(), child),
      time: async (task: string, number = 0) => (
        child.stdin.write(`${task} ${number}\n`),
        Number(await next())
      ),
    };
  }
}

export function lineReader(stream: NodeJS.ReadableStream): () => Promise<string> {
  const lines = createInterface(stream)[Symbol.asyncIterator]();
  return async () => {
    const line = await lines.next();
    if (line.done) throw new Error("The process ended early.");
    return line.value;
  };
}
