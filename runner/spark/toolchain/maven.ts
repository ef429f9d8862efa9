// Jars come by Maven itself, so that the user's mirrors, proxies and credentials all apply.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir, readFile, rm, writeFile } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { Failure } from "../../base/errors.ts";
import { findOnPath } from "../../base/system/executables.ts";
import { runProgram } from "../../base/system/processes.ts";
import { buildOnce, cachePath, fingerprint, type SetupOptions } from "./cache.ts";
import { runUv } from "./uv.ts";

const CENTRAL = "https://repo.maven.apache.org/maven2";
const MAVEN = "3.9.16";
const MAVEN_SHA256 = "80ffca22aed9e8b9713a232f3394fd81d7f20322df75efdb2b047dbd3e3a23bb";
const COPY = "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies";

/** Python, unlike Node, goes by the system's proxy and certificates. */
const DOWNLOAD = "import sys, urllib.request; urllib.request.urlretrieve(*sys.argv[1:])";

export interface Jars {
  title: string;
  /** As `group:name:version`. */
  artifact: string;
  /** Of its dependencies, the groups to take. Spark has the others, in versions that must not be shadowed. */
  groups: string[];
}

export function jarsFolder({ artifact, groups }: Jars): string {
  return cachePath("jars", `${artifact.split(":").slice(1).join("-")}-${fingerprint(artifact, ...groups)}`);
}

/** The files, fetched unless they are in the cache. `javaHome` is asked only then. */
export async function fetchJars(
  jars: Jars,
  javaHome: () => Promise<string>,
  options: SetupOptions,
): Promise<string[]> {
  const folder = await buildOnce(jarsFolder(jars), async (draft) => {
    const maven = findOnPath("mvn") ?? (await ownMaven(options));
    options.onProgress?.(`Fetching ${jars.title} (once)`);
    await writeFile(path.join(draft, "pom.xml"), pomFor(jars.artifact));
    const groups = [jars.artifact.split(":")[0], ...jars.groups].join();
    const choice = ["-DincludeScope=runtime", `-DincludeGroupIds=${groups}`, "-DoutputDirectory=."];
    const { exitCode, stdout, stderr } = await runProgram(
      {
        argv: [maven, "--batch-mode", "--quiet", COPY, ...choice],
        cwd: draft,
        env: { JAVA_HOME: await javaHome() },
      },
      options,
    );
    if (exitCode === 0) return;
    const [cause = ""] = /(?<=\[ERROR\] ).*/.exec(stdout) ?? [stderr.trim()];
    throw new Failure(
      "offline",
      `Maven could not fetch ${jars.artifact}. Check the connection and ${settingsFile()}, or give the jar ` +
        `under the target's \`spark_args\`.\n${withoutUser(cause)}`,
    );
  });
  return (await readdir(folder))
    .filter((name) => name.endsWith(".jar"))
    .map((name) => path.join(folder, name));
}

/** The mirror that the settings put in the place of Maven Central. */
export function mirrorIn(settings: string): string | undefined {
  const mirrors = [...settings.replace(/<!--.*?-->/gs, "").matchAll(/<mirror>(.*?)<\/mirror>/gs)].map(
    ([, it = ""]) => ({
      of: (/<mirrorOf>(.*?)</s.exec(it)?.[1] ?? "").split(",").map((name) => name.trim()),
      url: /<url>\s*(.*?)\/?\s*</s.exec(it)?.[1],
    }),
  );
  const isWide = ({ of }: { of: string[] }): boolean =>
    (of.includes("*") || of.includes("external:*")) && !of.includes("!central");
  return (mirrors.find(({ of }) => of.includes("central")) ?? mirrors.find(isWide))?.url;
}

function settingsFile(): string {
  return path.join(os.homedir(), ".m2", "settings.xml");
}

function withoutUser(text: string): string {
  return text.replace(/(?<=:\/\/)[^\s/]+@/g, "");
}

function pomFor(artifact: string): string {
  const [group = "", name = "", version = ""] = artifact.split(":");
  return `<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>featureloom</groupId><artifactId>connector</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>${group}</groupId><artifactId>${name}</artifactId><version>${version}</version></dependency>
  </dependencies>
</project>
`;
}

/** For people who have no Maven. It reads their settings all the same. */
async function ownMaven(options: SetupOptions): Promise<string> {
  const folder = await buildOnce(cachePath("tools", `maven-${MAVEN}`), async (draft) => {
    options.onProgress?.("Installing Maven (once)");
    const settings = existsSync(settingsFile()) ? await readFile(settingsFile(), "utf8") : "";
    const url = `${mirrorIn(settings) ?? CENTRAL}/org/apache/maven/apache-maven/${MAVEN}/apache-maven-${MAVEN}-bin.tar.gz`;
    const archive = path.join(draft, "maven.tar.gz");
    const python = ["run", "--no-project", "--python=>=3.8", "python"];
    await runUv(
      [...python, "-c", DOWNLOAD, url, archive],
      `download ${withoutUser(url)}. Put \`mvn\` on PATH`,
      options,
    );
    if (
      createHash("sha256")
        .update(await readFile(archive))
        .digest("hex") !== MAVEN_SHA256
    )
      throw new Failure(
        "setup-failed",
        `${withoutUser(url)} is not Maven ${MAVEN}. Install Maven, and put it on PATH.`,
      );
    await runUv([...python, "-m", "tarfile", "--extract", archive, draft], "unpack Maven", options);
    await rm(archive);
  });
  return path.join(folder, `apache-maven-${MAVEN}`, "bin", process.platform === "win32" ? "mvn.cmd" : "mvn");
}
