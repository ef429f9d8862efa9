import type { TargetConfig } from "../../project/file/target-schema.ts";
import { plainZone, ZONE_KEY } from "./time-zone.ts";

export type SparkConf = Record<string, string>;

/** What makes results and logs the same on every target. */
const EVERYWHERE: SparkConf = {
  [ZONE_KEY]: "UTC",
  "spark.ui.showConsoleProgress": "false",
};

/** What a script prints would be buried under hundreds of lines of Spark's own. */
export const QUIET_FOR_SCRIPTS: SparkConf = { "spark.log.level": "WARN" };

/** Options for `spark-submit`: the target's own over our defaults. */
export function sparkOptions(target: TargetConfig, defaults: SparkConf): string[] {
  const given = givenConf(target)[ZONE_KEY];
  const zone = timeZone(target);
  return [
    ...confOptions({ ...EVERYWHERE, ...defaults, ...target.spark_conf }),
    ...target.spark_args,
    ...(given === undefined || given === zone ? [] : confOptions({ [ZONE_KEY]: zone })),
  ];
}

/** What the target sets, in `spark_conf` or by `--conf` among its `spark_args`. */
export function givenConf({ spark_conf, spark_args }: TargetConfig): SparkConf {
  const settings = spark_args.flatMap((word, index) => {
    const isValue = ["--conf", "-c"].includes(spark_args[index - 1] ?? "");
    const [, key, value = ""] = (isValue ? /^([^=]+)=(.*)/s : /^--conf=([^=]+)=(.*)/s).exec(word) ?? [];
    return key ? [[key, value] as const] : [];
  });
  return { ...spark_conf, ...Object.fromEntries(settings) };
}

export function confOptions(conf: SparkConf): string[] {
  return Object.entries(conf).flatMap(([key, value]) => ["--conf", `${key}=${value}`]);
}

/** The last value of an option among the words of a command line, and the words without that option. */
export function takeOption(words: readonly string[], option: string): { value?: string; rest: string[] } {
  const split = words.flatMap((word) =>
    word.startsWith(`${option}=`) ? [option, word.slice(option.length + 1)] : word,
  );
  const at = split.lastIndexOf(option);
  const rest = split.filter((word, index) => word !== option && split[index - 1] !== option);
  return { value: at < 0 ? undefined : split[at + 1], rest };
}

/** Whether the target's tasks run elsewhere than in the driver's own Java. */
export function hasOtherMaster(target: TargetConfig): boolean {
  const master = takeOption(target.spark_args, "--master").value ?? givenConf(target)["spark.master"];
  return !/^local(\[.*\])?$/.test(master ?? "local");
}

export function timeZone(target: TargetConfig): string {
  return plainZone(givenConf(target)[ZONE_KEY] ?? "UTC");
}

export interface Machine {
  cores: number;
  memoryBytes: number;
  /** Whether the system gives large pages to programs that ask. They make a new heap cheaper to touch. */
  offersHugePages?: boolean;
}

const YOUNG_MEGABYTES_A_CORE = 256;
const WORKING_MEGABYTES_A_CORE = 400;

/** Spark in one JVM. */
export function singleMachineConf(target: TargetConfig, machine: Machine): SparkConf {
  const { cores, memoryBytes, offersHugePages } = machine;
  // The rest is for Python, which holds the training matrix, and for the user's other programs.
  const heapMegabytes = Math.min(Math.max(Math.floor(memoryBytes / 2 ** 20 / 3), 1024), 31 * 1024);
  // Java fills whatever it may, and gives nothing back to the model that trains next. Past these, Spark spills.
  const youngMegabytes = Math.min(YOUNG_MEGABYTES_A_CORE * cores, Math.floor(heapMegabytes / 3));
  const isSized =
    Object.hasOwn(givenConf(target), "spark.driver.memory") ||
    takeOption(target.spark_args, "--driver-memory").value;
  const working = Math.min((WORKING_MEGABYTES_A_CORE * cores) / heapMegabytes, 0.6);
  // Java refuses to start when it is given two collectors.
  const choosesCollector = /-XX:\+Use\w+GC/.test(JSON.stringify([target, process.env.JAVA_TOOL_OPTIONS]));
  const javaOptions = [
    ...(choosesCollector ? [] : ["-XX:+UseParallelGC"]),
    ...(choosesCollector || isSized ? [] : [`-XX:MaxNewSize=${youngMegabytes}m`]),
    ...(offersHugePages ? ["-XX:+UseTransparentHugePages"] : []),
  ];
  return {
    "spark.master": "local[*]",
    "spark.driver.memory": `${heapMegabytes}m`,
    ...(!isSized && { "spark.memory.fraction": working.toFixed(3) }),
    "spark.driver.maxResultSize": "0",
    "spark.sql.shuffle.partitions": String(Math.max(cores, 2)),
    // Spark would choose 64 MB, and clear as much for the smallest broadcast or sort.
    "spark.buffer.pageSize": "4m",
    // Hive would put its database in the project.
    "spark.sql.catalogImplementation": "in-memory",
    ...(javaOptions.length > 0 && { "spark.driver.defaultJavaOptions": javaOptions.join(" ") }),
  };
}

/** PySpark splits PYSPARK_SUBMIT_ARGS as a POSIX shell would, on every platform, but runs no shell. */
export function submitArgsVariable(options: readonly string[]): string {
  return commandLine([...options, "pyspark-shell"]);
}

/** Words as a POSIX shell must be given them. */
export function commandLine(words: readonly string[]): string {
  const quote = (word: string): string =>
    /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return words.map(quote).join(" ");
}
