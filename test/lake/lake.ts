// What tests do to the rig's servers, by other tools than ours.
import { randomBytes } from "node:crypto";
import { execa } from "execa";
import { toolPython } from "../../runner/spark/toolchain/tools.ts";
import { dedent } from "../spark/sample.ts";
import { awsVariables, PASSWORD, TOKEN, type Rig } from "./rig/settings.ts";

export const rig: Rig = JSON.parse(process.env.LAKE_RIG ?? "{}");
export const DATABASE = `jdbc:postgresql://127.0.0.1:${rig.postgres}/postgres`;
export const SERVER = `sc://localhost:${rig.connect}`;

Object.assign(process.env, awsVariables(rig), { SHOP_PASSWORD: PASSWORD, SPARK_TOKEN: TOKEN });

const PATIENCE_MS = 240_000;
const WRITERS = [
  "deltalake==1.7.0",
  "pyiceberg[sql-sqlite,pyarrow,pyiceberg-core]==0.12.0",
  "fastavro",
  "pandas<3",
];

/** `VISITS` as an Arrow table. */
const WITH_WRITERS = `
import contextlib, os, shutil, tempfile
import deltalake, fastavro, pyarrow as pa, pyarrow.compute, pyarrow.csv, pyarrow.fs, pyarrow.orc, pyarrow.parquet
from pyiceberg.catalog.sql import SqlCatalog
visits = pa.csv.read_csv("visits.csv")

@contextlib.contextmanager
def delta_at(name):
    """delta-rs cannot take the brackets in the project's path, so it works on a copy."""
    with tempfile.TemporaryDirectory() as folder:
        if os.path.exists(name):
            shutil.move(name, f"{folder}/table")
        yield f"{folder}/table"
        shutil.move(f"{folder}/table", name)
`;

const WITH_SPARK = `
import json, featureloom
from pyspark.sql import SparkSession, functions as F
spark = SparkSession.builder.remote("${SERVER}/;token=${TOKEN}").getOrCreate()
`;

export function unique(stem: string): string {
  return `${stem}_${randomBytes(4).toString("hex")}`;
}

export async function write(cwd: string, code: string): Promise<string> {
  const python = await toolPython("Writers", WRITERS, {});
  return (await execa(python, ["-c", WITH_WRITERS + dedent(code)], { cwd, timeout: PATIENCE_MS })).stdout;
}

/** In a session of the server that is not Featureloom's. `library` is where the code finds the package. */
export async function inSession(code: string, { cwd = rig.folder, library = "" } = {}): Promise<string> {
  const start = library ? WITH_SPARK : WITH_SPARK.replace(", featureloom", "");
  return (
    await execa(rig.client ?? "", ["-c", start + dedent(code)], {
      cwd,
      env: { PYTHONPATH: library },
      timeout: PATIENCE_MS,
    })
  ).stdout;
}

export function sparkSql(...statements: string[]): Promise<string> {
  return inSession(`for it in ${JSON.stringify(statements)}: spark.sql(it).collect()`);
}

export async function psql(sql: string): Promise<void> {
  const words = [
    "-h",
    "127.0.0.1",
    "-p",
    `${rig.postgres}`,
    "-U",
    "shop",
    "-v",
    "ON_ERROR_STOP=1",
    "-c",
    sql,
    "postgres",
  ];
  await execa(rig.psql ?? "", words, { env: { PGPASSWORD: PASSWORD } });
}

/** The rows of `VISITS`, for SQL. */
export const VISIT_ROWS =
  "VALUES ('ann', 1, 10, 1, 0), ('bob', 1, 20, 0, 5), ('ann', 2, 30, 0, 0), ('cy', 2, 40, 1, 7), " +
  "('ann', 3, 50, 1, 0), ('dee', 3, 60, 0, 9)";
export const VISIT_COLUMNS = "visitor varchar(9), day int, price int, paid int, refund int";
