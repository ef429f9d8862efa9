import { existsSync } from "node:fs";
import { readdir, readFile, stat, writeFile } from "node:fs/promises";
import path from "node:path";
import * as z from "zod";
import { Failure } from "../../../base/errors.ts";
import { isRemote } from "../../../base/locations.ts";
import { resolvePath, usageError, type Project } from "../../../project/file/project.ts";
import { runProgram } from "../../../base/system/processes.ts";
import { fingerprint } from "../../toolchain/cache.ts";
import { isAtLeast } from "../../toolchain/choice.ts";
import type { Toolchain } from "../../toolchain/toolchain.ts";
import { pack, type Members } from "./archives.ts";
import { uploadFolder, type Upload } from "../carrying/uploads.ts";
import { workerLauncher } from "./worker-launcher.ts";

/** What the archive is called in a container's folder. */
const LINK = "environment";

const PROBE = `
import json, os, platform, site, sys
own = [site.getusersitepackages()] if site.ENABLE_USER_SITE else []
print(json.dumps({
  "version": "%d.%d" % sys.version_info[:2], "platform": platform.system() + " " + platform.machine(),
  "path": os.path.realpath(sys.executable), "conda": os.path.isdir(sys.prefix + "/conda-meta"),
  "folders": [folder for folder in own + site.getsitepackages() if os.path.isdir(folder)]}))
`;

const probed = z.object({
  version: z.string(),
  platform: z.string(),
  path: z.string(),
  conda: z.boolean(),
  folders: z.array(z.string()),
});

/** The Python that runs on the nodes, and how it gets there. */
export interface WorkerPython {
  path: string;
  /** An item for `--archives`. */
  archive?: string;
  upload?: Upload;
}

export async function workerPython(project: Project, toolchain: Toolchain): Promise<WorkerPython> {
  const { archive, worker_python: python } = project.target;
  if (archive === undefined && python !== undefined) return { path: python };
  const { url, upload } = await (archive === undefined
    ? packed(project, toolchain)
    : usersOwn(project, archive));
  const inside = python ?? "bin/python";
  return { path: inside.startsWith("/") ? inside : `./${LINK}/${inside}`, archive: `${url}#${LINK}`, upload };
}

async function usersOwn(project: Project, archive: string): Promise<{ url: string; upload?: Upload }> {
  const keys = ["targets", project.target.name, "archive"];
  const file = resolvePath(project, archive.replace(/#[^/]*$/, ""), keys);
  if (isRemote(file)) return { url: file };
  if (!existsSync(file)) throw usageError(project.document.problemAt(keys, `There is no file ${file}.`));
  const { size, mtimeMs } = await stat(file);
  const folder = uploadFolder(project.store, LINK, fingerprint(file, `${size} ${mtimeMs}`));
  const name = LINK + (/(\.tar)?\.\w+$/.exec(file)?.[0] ?? "");
  const files = (): Promise<Members> => Promise.resolve({ [name]: file });
  return { url: `${folder}/${name}`, upload: { what: path.basename(file), folder, files } };
}

async function packed(project: Project, toolchain: Toolchain): Promise<{ url: string; upload: Upload }> {
  const { stdout } = await runProgram({
    argv: [toolchain.python.path, "-c", PROBE],
    cwd: path.parse(project.root).root,
  });
  const interpreter = probed.parse(JSON.parse(stdout.trim().split("\n").at(-1) ?? ""));
  if (interpreter.conda || !interpreter.platform.startsWith("Linux")) {
    const kind = interpreter.conda ? "A conda environment" : `An environment made on ${interpreter.platform}`;
    const remedy =
      "Set the target's `archive` to one packed for them, as conda-pack makes, or `worker_python`.";
    throw new Failure("python-mismatch", `${kind} would not run on the nodes as it is. ${remedy}`);
  }
  const members = await packagesIn(interpreter.folders, interpreter.version);
  const launcher = workerLauncher({ ...interpreter, glibc: await glibcFor(members) });
  // A package's RECORD holds a hash of each of its files.
  const records = Object.values(members)
    .map((member) => path.join(member, "RECORD"))
    .filter(existsSync);
  const contents = await Promise.all(records.map((record) => readFile(record)));
  const folder = uploadFolder(
    project.store,
    LINK,
    fingerprint(launcher, ...Object.keys(members), ...contents),
  );
  const name = `${LINK}.tar.gz`;
  const files: Upload["files"] = async (scratch, { onProgress, signal }) => {
    onProgress?.("Packing the Python environment (once)");
    const python = path.join(scratch, "python");
    await writeFile(python, launcher, { mode: 0o755 });
    return {
      [name]: await pack(path.join(scratch, name), { "bin/python": python, ...members }, toolchain, signal),
    };
  };
  return { url: `${folder}/${name}`, upload: { what: "the Python environment", folder, files } };
}

/** A wheel's tags name each glibc that it was built for, and the oldest of them counts. */
export async function glibcFor(members: Members): Promise<string> {
  const files = Object.values(members)
    .map((member) => path.join(member, "WHEEL"))
    .filter(existsSync);
  const texts = await Promise.all(files.map((file) => readFile(file, "utf8")));
  const minors = texts
    .map((text) => [...text.matchAll(/manylinux_2_(\d+)/g)].map(([, minor]) => Number(minor)))
    .flatMap((tags) => (tags.length > 0 ? Math.min(...tags) : []));
  return `2.${Math.max(0, ...minors)}`;
}

/** As in Python, the first folder that has a name wins. Spark itself sends PySpark to the nodes. */
export async function packagesIn(folders: string[], python: string): Promise<Members> {
  const members: Members = {};
  for (const folder of folders) {
    for (const name of (await readdir(folder)).sort()) {
      if (name !== "pyspark" && name !== "__pycache__")
        members[`site-packages/${name}`] ??= path.join(folder, name);
    }
  }
  // PySpark 3.5 imports distutils, which Python 3.12 dropped. The `.pth` that stands in is not run on a node.
  const setuptools = members["site-packages/setuptools"];
  const distutils = setuptools && path.join(setuptools, "_distutils");
  if (distutils && isAtLeast(python, "3.12") && existsSync(distutils))
    members["site-packages/distutils"] ??= distutils;
  return members;
}
