// What a project's data needs of Spark, and so which Spark it gets.
import type { Project } from "../../project/file/project.ts";
import { databaseAt } from "../../project/sources/databases.ts";
import { datasetPlaces, type Place } from "../../project/sources/places.ts";
import { AVRO, DELTA, ICEBERG, managedBuild, S3, type Connector } from "../toolchain/connectors.ts";
import type { Pins } from "../toolchain/environment.ts";
import { givenConf, takeOption, type SparkConf } from "./spark-options.ts";

const MANAGED = { "4.3": "runtime", "4.1": "spark41", "3.5": "spark35" } as const;
const BY_FORMAT: Partial<Record<string, Connector>> = { delta: DELTA, iceberg: ICEBERG, avro: AVRO };
const ON_S3 = /^s3[an]?:\/\//;

export interface Need {
  connector: Connector;
  /** As in "for …". */
  reason: string;
}

export function placesOf(project: Project): Place[] {
  return [...datasetPlaces(project), ...(project.visits ?? [])];
}

/** Each connector once, in an order that does not depend on who needs it. */
export function needsOf(project: Project): Need[] {
  const { target, store } = project;
  const isUnknownImage = target.image !== undefined && project.spark === undefined;
  if (target.connectors === false || target.type === "connect" || isUnknownImage) return [];
  const needs = [
    ...placesOf(project).flatMap((place) => {
      const reason = place.dataset === undefined ? place.location : `the dataset "${place.dataset}"`;
      return connectorsAt(place).map((connector) => ({ connector, reason }));
    }),
    ...(ON_S3.test(store) ? [{ connector: S3, reason: "the store" }] : []),
    ...Object.entries(givenConf(target)).flatMap(([key, value]) =>
      connectorsNamedBy(key, value).map((connector) => ({ connector, reason: key })),
    ),
  ];
  // A cluster's own Spark has its own way to S3, as on EMR.
  const reachesS3 = target.type === "yarn" && target.spark_home !== undefined;
  return needs
    .filter(({ connector }, at) => needs.findIndex((it) => it.connector.stem === connector.stem) === at)
    .filter(({ connector }) => connector !== S3 || !reachesS3)
    .sort((a, b) => (a.connector.stem < b.connector.stem ? -1 : 1));
}

/** Whether the target's options, or the site's, bring a connector already. */
export function isGiven({ stem }: Connector, { target }: Project, site: SparkConf = {}): boolean {
  const lists = [
    ...["--jars", "--packages", "--driver-class-path"].map(
      (it) => takeOption(target.spark_args, it).value ?? "",
    ),
    ...Object.entries({ ...site, ...givenConf(target) }).flatMap(([key, it]) =>
      /jars|ClassPath/.test(key) ? it : [],
    ),
  ];
  return lists.some((list) => list.includes(stem));
}

/** The need that keeps a project from the newest managed Spark, if one does. */
export function heldBackBy(project: Project): Need | undefined {
  const newest = managedBuild("runtime");
  return needsOf(project).find(
    ({ connector }) => !isGiven(connector, project) && !connector.artifact(newest),
  );
}

export function pinsFor(project: Project): Pins {
  if (project.target.type === "connect") return "connect";
  return MANAGED[project.spark ?? (heldBackBy(project) ? "4.1" : "4.3")];
}

function connectorsAt({ location, format = "" }: Place): Connector[] {
  const database = databaseAt(location);
  return [
    BY_FORMAT[format] ?? [],
    ON_S3.test(location) ? S3 : [],
    database
      ? {
          title: database.title,
          stem: database.artifact.split(":")[1] ?? "",
          artifact: () => database.artifact,
        }
      : [],
  ].flat();
}

/** A catalog does not tell what its tables need until it is asked, but its settings do. */
function connectorsNamedBy(key: string, value: string): Connector[] {
  const isOfCatalogs = /^spark\.sql\.(catalog\.|extensions$|warehouse)/.test(key);
  return [
    isOfCatalogs && /io\.delta\.|\.delta\.catalog\./.test(value) ? DELTA : [],
    isOfCatalogs && value.includes("org.apache.iceberg.") ? ICEBERG : [],
    (isOfCatalogs && ON_S3.test(value)) || key.startsWith("spark.hadoop.fs.s3a.") ? S3 : [],
  ].flat();
}
