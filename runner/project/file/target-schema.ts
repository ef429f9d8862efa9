import * as z from "zod";

const scalar = z.union([z.string(), z.number(), z.boolean()]);
const settings = z.record(z.string(), scalar.transform(String));

/** Words of a command line, or a map from option to value in which `true` stands for a bare flag. */
const commandOptions = z.union([
  z.array(scalar.transform(String)),
  z.record(z.string(), z.union([scalar, z.array(scalar)])).transform((options) =>
    Object.entries(options).flatMap(([name, value]) => {
      const option = name.startsWith("-") ? name : `--${name}`;
      if (typeof value === "boolean") return value ? [option] : [];
      return [option, [value].flat().join(",")];
    }),
  ),
]);

/** The keys that only one type of target understands. */
const OWN_KEYS = {
  docker: ["image", "engine", "docker_args"],
  yarn: ["deploy_mode", "queue", "archive", "worker_python", "include"],
  connect: ["url", "token", "session", "python_version"],
} as const;

export const targetSchema = z
  .strictObject({
    type: z.enum(["local", "docker", "yarn", "connect"]).default("local").describe("Where Spark runs."),
    python: z.string().optional().describe("A Python that has PySpark, instead of the managed one."),
    java_home: z.string().optional().describe("The Java installation to use."),
    spark_home: z.string().optional().describe("The Spark installation to use."),
    spark_conf: settings.default({}).describe("Spark configuration, as for `--conf`."),
    spark_args: commandOptions.default([]).describe("More options for `spark-submit`, such as `packages`."),
    environment: settings.default({}).describe("Environment variables for the driver and the workers."),
    store: z.string().optional().describe("Where results are kept. `.featureloom` by default; HDFS on YARN."),
    connectors: z
      .boolean()
      .optional()
      .describe("`false` if this Spark has the connectors that the datasets need, so that none is fetched."),

    image: z.string().optional().describe("Docker: the image. When left out, one is built."),
    engine: z.string().optional().describe("Docker: the program, `docker` or `podman`. Found on PATH."),
    docker_args: commandOptions.optional().describe("Docker: more options for `docker run`."),

    deploy_mode: z
      .enum(["client", "cluster"])
      .optional()
      .describe("YARN: whether the driver runs here (`client`, the default) or on the cluster."),
    queue: z.string().optional().describe("YARN: the queue."),
    archive: z.string().optional().describe("YARN: your own packed Python environment, as a path or URL."),
    worker_python: z
      .string()
      .optional()
      .describe("YARN: the Python on the nodes, or inside `archive`. Nothing is packed when it is given."),
    include: z
      .array(z.string())
      .optional()
      .describe("YARN: more project files to send along with the code, as paths or globs."),

    url: z
      .string()
      .optional()
      .describe("Connect: the server, as in `sc://host:15002`. It may name variables."),
    token: z
      .string()
      .optional()
      .describe("Connect: a bearer token, as in `%(SPARK_TOKEN)s`. It turns TLS on."),
    session: z
      .string()
      .regex(/^[\w.]+:[\w.]+$/, "Write a module and a function in it, as in `sessions:create`.")
      .optional()
      .describe(
        "Connect: in place of `url`, a Python function that gives the session, as `module:function`.",
      ),
    python_version: z
      .string('Write it in quotes, as in "3.12".')
      .regex(/^3\.1[1-4]$/, "The managed Python can be 3.11 to 3.14. For another, set `python`.")
      .optional()
      .describe("Connect: the version of the managed Python, which has to be that of the server's."),
  })
  .superRefine((target, context) => {
    for (const [type, keys] of Object.entries(OWN_KEYS)) {
      for (const key of keys.filter((key) => target.type !== type && target[key] !== undefined)) {
        const message = `\`${key}\` is for a target with \`type: ${type}\`. Set that type, or remove the key.`;
        context.addIssue({ code: "custom", path: [key], message });
      }
    }
    if (target.type !== "connect") return;
    const refuse = (key: string, message: string): void =>
      context.addIssue({ code: "custom", path: [key], message });
    for (const key of (["java_home", "spark_home", "spark_args"] as const).filter((it) => target[it]?.length))
      refuse(
        key,
        `A Spark Connect server is running already, so \`${key}\` cannot reach it. Remove the key.`,
      );
    if (!target.session && !target.url?.match(/^(sc:\/\/|%\()/))
      refuse("url", "Name the server, as in `url: sc://host:15002`, or a function that gives the `session`.");
    if (!target.store?.match(/^((s3a?|gs|abfss?):\/\/|%\()/))
      refuse(
        "store",
        "Set `store` to a place that the server and this machine both reach: s3a://…, gs://… or abfss://….",
      );
  });

export type TargetConfig = z.output<typeof targetSchema>;
