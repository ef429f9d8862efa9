// Gives a target's Spark the connectors that its project needs, and the settings that they need.
import { existsSync } from "node:fs";
import path from "node:path";
import { Failure } from "../../base/errors.ts";
import type { Project } from "../../project/file/project.ts";
import type { SetupOptions } from "../toolchain/cache.ts";
import { isAtLeast } from "../toolchain/choice.ts";
import { DELTA, jarsOf, S3, type SparkBuild } from "../toolchain/connectors.ts";
import { fetchJars, jarsFolder, type Jars } from "../toolchain/maven.ts";
import { heldBackBy, isGiven, needsOf, placesOf, type Need } from "./needs.ts";
import { givenConf, takeOption, type SparkConf } from "./spark-options.ts";
import { CONF_FOLDERS, confFolder } from "./site.ts";

const EXTENSIONS = "spark.sql.extensions";

/** Where Spark is to run, as far as connectors care. */
export interface Venue {
  build: SparkBuild;
  /** What its `spark-defaults.conf` says. */
  site: SparkConf;
  /** For Maven. */
  javaHome: () => Promise<string>;
  /** How Spark there names a jar of this machine. */
  urlOf: (jar: string) => string;
}

/** The project, with a target whose options bring the connectors. What the user has set stays as it is. */
export async function withConnectors(
  project: Project,
  venue: Venue,
  options: SetupOptions,
): Promise<Project> {
  const { target } = project;
  const urls: string[] = [];
  for (const { jars } of wanted(project, venue))
    urls.push(...(await fetchJars(jars, venue.javaHome, options)).map(venue.urlOf));
  const given = { ...venue.site, ...givenConf(target) };
  const added = Object.entries(settingsFor(project, venue.build)).filter(([key]) => !(key in given));
  const { value = given["spark.jars"], rest } = takeOption(target.spark_args, "--jars");
  const words = urls.length > 0 ? [...rest, "--jars", [value ?? [], urls].flat().join()] : target.spark_args;
  const extensions = new Set(
    [given[EXTENSIONS]?.split(",") ?? [], "io.delta.sql.DeltaSparkSessionExtension"].flat(),
  );
  const hasDelta = needsOf(project).some(({ connector }) => connector === DELTA);
  const spark_args = hasDelta ? [...words, "--conf", `${EXTENSIONS}=${[...extensions].join()}`] : words;
  return {
    ...project,
    target: { ...target, spark_args, spark_conf: { ...Object.fromEntries(added), ...target.spark_conf } },
  };
}

/** For a `spark-submit` that itself reads from S3, which it does before `--jars` has any effect. */
export function s3ClassPath(project: Project, venue: Pick<Venue, "build" | "site">): string | undefined {
  const found = wanted(project, venue).find(({ connector }) => connector === S3);
  return found && path.join(jarsFolder(found.jars), "*");
}

/** A container inherits no variable, but should reach S3 as the local target does. */
export function withS3Keys(project: Project): Project {
  if (!needsOf(project).some(({ connector }) => connector === S3)) return project;
  const keys = ["AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN"].flatMap((name) => {
    const value = process.env[name];
    return value ? [[name, value] as const] : [];
  });
  const environment = { ...Object.fromEntries(keys), ...project.target.environment };
  return { ...project, target: { ...project.target, environment } };
}

/** A driver serves a project for as long as this stays the same. */
export function connectorsKey(project: Project): unknown {
  return [needsOf(project).map(({ connector }) => connector.stem), usesHive(project)];
}

/** For `doctor`: a line on each choice, and what is yet to be fetched. */
export function explainConnectors(
  project: Project,
  venue: Pick<Venue, "build" | "site">,
): { lines: string[]; missing: string[] } {
  const chosen = wanted(project, venue);
  const held = project.spark === undefined && heldBackBy(project);
  return {
    lines: [
      ...(held
        ? [`Spark ${venue.build.version}, since ${held.connector.title} is not built for the newest`]
        : []),
      ...chosen.map(({ jars, reason }) => `${jars.artifact}, for ${reason}`),
      ...needsOf(project)
        .filter((need) => !chosen.some(({ connector }) => connector.stem === need.connector.stem))
        .map(
          ({ connector, reason }) => `${connector.title} as this Spark or its options have it, for ${reason}`,
        ),
      ...(usesHive(project) ? ["The Hive metastore, for the catalog's tables"] : []),
    ],
    missing: chosen.filter(({ jars }) => !existsSync(jarsFolder(jars))).map(({ jars }) => jars.title),
  };
}

function wanted(project: Project, { build, site }: Pick<Venue, "build" | "site">): (Need & { jars: Jars })[] {
  return needsOf(project).flatMap((need) => {
    const { connector, reason } = need;
    const isThere =
      isGiven(connector, project, site) || build.jars.some((it) => it.startsWith(connector.stem));
    if (isThere || (connector === S3 && !build.hadoop)) return [];
    const jars = jarsOf(connector, build);
    if (jars) return { ...need, jars };
    throw new Failure(
      "spark-version",
      `${connector.title}, which ${reason} needs, is not built for Spark ${build.version}. Use Spark 4.1: by ` +
        '`spark: "4.1"` for the managed one. Or give a jar that fits under the target\'s `spark_args`.',
    );
  });
}

function settingsFor(project: Project, build: SparkBuild): SparkConf {
  const needed = needsOf(project).map(({ connector }) => connector);
  const isOneMachine = project.target.type !== "yarn";
  return {
    ...(usesHive(project) && { "spark.sql.catalogImplementation": "hive" }),
    ...(needed.includes(DELTA) && {
      "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
      // Delta would replay the smallest log in fifty tasks.
      ...(isOneMachine && { "spark.databricks.delta.snapshotPartitions": "2" }),
    }),
    ...(needed.includes(S3) && !hasHadoopSettings(project) && s3Settings(project, build)),
    ...(needed.includes(S3) && { "spark.hadoop.fs.s3.impl": "org.apache.hadoop.fs.s3a.S3AFileSystem" }),
  };
}

/** What AWS's own tools would do, where Hadoop has no settings that these would override. */
function s3Settings({ target }: Project, { hadoop = "" }: SparkBuild): SparkConf {
  const variables = { ...process.env, ...target.environment };
  const endpoint = variables.AWS_ENDPOINT_URL_S3 ?? variables.AWS_ENDPOINT_URL;
  const region = variables.AWS_REGION ?? variables.AWS_DEFAULT_REGION;
  const providers = [
    "org.apache.hadoop.fs.s3a.TemporaryAWSCredentialsProvider",
    "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
    isAtLeast(hadoop, "3.4")
      ? "software.amazon.awssdk.auth.credentials.DefaultCredentialsProvider"
      : "com.amazonaws.auth.DefaultAWSCredentialsProviderChain",
  ];
  const settings = {
    "aws.credentials.provider": providers.join(),
    ...(endpoint && { endpoint, "path.style.access": "true" }),
    ...(region && { "endpoint.region": region }),
    // Hadoop would try for many minutes to reach a server that is not there.
    "attempts.maximum": "3",
    "retry.limit": "2",
    "connection.establish.timeout": "5000",
  };
  return Object.fromEntries(
    Object.entries(settings).map(([key, value]) => [`spark.hadoop.fs.s3a.${key}`, value]),
  );
}

function hasHadoopSettings(project: Project): boolean {
  const folders = CONF_FOLDERS.flatMap((variable) => confFolder(project, variable) ?? []);
  return project.target.type === "yarn" || folders.some((it) => existsSync(path.join(it, "core-site.xml")));
}

/** Without a metastore to ask, Hive would make an empty one in the project. */
function usesHive(project: Project): boolean {
  const { root, target } = project;
  if (
    target.connectors === false ||
    !placesOf(project).some(({ location }) => location.startsWith("table://"))
  )
    return false;
  const folders = [
    ...CONF_FOLDERS.map((variable) => confFolder(project, variable)),
    target.spark_home && path.resolve(root, target.spark_home, "conf"),
  ];
  return (
    Object.keys(givenConf(target)).some((key) => /hive\.metastore\.|javax\.jdo\./.test(key)) ||
    folders.some((folder) => folder && existsSync(path.join(folder, "hive-site.xml"))) ||
    existsSync(path.join(root, "metastore_db"))
  );
}
