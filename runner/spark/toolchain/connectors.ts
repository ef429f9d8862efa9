// Which build of each connector goes with which Spark.
import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { pinnedSpark, type Pins } from "./environment.ts";
import type { Jars } from "./maven.ts";

/** What a connector has to match. A Spark that leaves Hadoop to its cluster has no `hadoop`. */
export interface SparkBuild {
  version: string;
  scala: string;
  hadoop: string | undefined;
  /** Their names, where they can be seen from here. */
  jars: string[];
}

export interface Connector {
  title: string;
  /** What the name of its jar starts with. */
  stem: string;
  /** Undefined if it is not built for that Spark. */
  artifact(spark: SparkBuild): string | undefined;
  groups?: string[];
}

const minor = ({ version }: SparkBuild): string => version.split(".", 2).join(".");

export const DELTA: Connector = {
  title: "Delta Lake",
  stem: "delta-spark",
  artifact(spark) {
    if (minor(spark) === "3.5") return `io.delta:delta-spark_${spark.scala}:3.3.3`;
    return ["4.0", "4.1", "4.2"].includes(minor(spark))
      ? `io.delta:delta-spark_${minor(spark)}_2.13:4.4.1`
      : undefined;
  },
  groups: ["io.unitycatalog"],
};

export const ICEBERG: Connector = {
  title: "Iceberg",
  stem: "iceberg-spark",
  artifact: (spark) =>
    ["3.5", "4.0", "4.1"].includes(minor(spark))
      ? `org.apache.iceberg:iceberg-spark-runtime-${minor(spark)}_${spark.scala}:1.12.0`
      : undefined,
};

export const AVRO: Connector = {
  title: "Avro",
  stem: "spark-avro",
  artifact: ({ scala, version }) => `org.apache.spark:spark-avro_${scala}:${version}`,
};

export const S3: Connector = {
  title: "S3A",
  stem: "hadoop-aws",
  artifact: ({ hadoop }) => hadoop && `org.apache.hadoop:hadoop-aws:${hadoop}`,
  groups: ["software.amazon", "com.amazonaws", "org.wildfly.openssl"],
};

export function jarsOf(connector: Connector, spark: SparkBuild): Jars | undefined {
  const artifact = connector.artifact(spark);
  return artifact ? { title: connector.title, artifact, groups: connector.groups ?? [] } : undefined;
}

export function buildAt({ path: home, version }: { path: string; version: string }): SparkBuild {
  const jars = existsSync(path.join(home, "jars")) ? readdirSync(path.join(home, "jars")) : [];
  const found = (pattern: RegExp): string | undefined =>
    jars.map((it) => pattern.exec(it)?.[1]).find(Boolean);
  const hadoop = found(/^hadoop-client-api-(\d+\.\d+\.\d+)\.jar/);
  return { version, scala: found(/^spark-core_([\d.]+)-/) ?? "2.13", hadoop, jars };
}

/** Of a managed Spark that is not installed yet, or is inside an image. */
export function managedBuild(pins: Pins): SparkBuild {
  const version = pinnedSpark(pins);
  if (pins === "spark35") return { version, scala: "2.12", hadoop: "3.3.4", jars: [] };
  return { version, scala: "2.13", hadoop: pins === "spark41" ? "3.4.2" : "3.5.0", jars: [] };
}
