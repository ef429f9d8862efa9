// A Maven repository in a folder, and a plain file, for a target to send along.
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { python } from "../spark/sample.ts";

const POM =
  "<project><modelVersion>4.0.0</modelVersion><groupId>shop</groupId><artifactId>till</artifactId><version>1</version></project>";

/** `extras` is 42 on a worker that got both. Spark puts a package's jar on Python's path. */
const EXTRACTOR = python(`
  def extras(raw_data: DataFrame):
      @F.udf("long")
      def on_worker(hour):
          import till
          return till.SIX * int(open("seven.txt").read())
      return on_worker("hour")
`);

export async function withExtras(root: string, target: { spark_conf: object; environment: object }) {
  const release = path.join(root, ".maven", "shop", "till", "1");
  for (const folder of [release, path.join(root, "features")]) mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(release, "till-1.pom"), POM);
  writeFileSync(path.join(release, "till.py"), "SIX = 6\n");
  await execa("jar", ["cf", "till-1.jar", "till.py"], { cwd: release });
  writeFileSync(path.join(root, "seven.txt"), "7");
  writeFileSync(path.join(root, "features", "extras.py"), EXTRACTOR);
  const url = (name: string) => pathToFileURL(path.join(root, name)).href;
  return {
    ...target,
    spark_args: { packages: "shop:till:1", repositories: url(".maven"), files: "seven.txt" },
    spark_conf: { ...target.spark_conf, "spark.jars.ivy": path.join(process.env.YARN_RIG ?? "", "ivy") },
    // Spark would ask Maven Central first.
    environment: { ...target.environment, DEFAULT_ARTIFACT_REPOSITORY: url(".nowhere") },
  };
}
