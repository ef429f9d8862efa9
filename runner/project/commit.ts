// The project as a commit had it, in a temporary folder. Neither the working tree nor git's index is touched.
import { statSync } from "node:fs";
import { mkdir, mkdtemp, readFile, realpath, rm } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { Failure, UsageError } from "../base/errors.ts";
import { runProgram } from "../base/system/processes.ts";
import type { Commit } from "../contract/requests.ts";
import { decodeText, projectFromText, type Project } from "./file/project.ts";
import { PROJECT_FILE } from "./file/schema.ts";

/** Of the files that are no Python. Beyond it, the largest are taken for data, and stay as they are today. */
const MOST_BYTES = 8 * 2 ** 20;
/** Windows allows a command line 32,000 characters. */
const PATHS_AT_ONCE = 100;

type Git = (args: string[], env?: Record<string, string>) => Promise<string>;

/** `work` gets that project, which lasts as long as it does, and the files for a driver. */
export async function atCommit<T>(
  today: Project,
  ref: string,
  work: (project: Project, commit: Omit<Commit, "scope">) => Promise<T>,
): Promise<T> {
  const here = gitIn(today.root);
  const [top = "", root = ""] = (await here(["rev-parse", "--show-toplevel", "--show-prefix"])).split("\n");
  const git = gitIn(top);
  const id = await git(["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`]).catch(
    () => {
      const remedy = "Name a branch, a tag or a commit. In CI, fetch it first.";
      throw new UsageError("unknown-ref", `Git knows no commit "${ref}". ${remedy}`);
    },
  );
  const { sent, leftOut } = await chooseFiles(git, id, top, root, today.extractors);
  if (!sent.includes(root + PROJECT_FILE)) {
    throw new UsageError("unknown-ref", `${ref} has no ${root}${PROJECT_FILE}. Commit the project first.`);
  }
  const folder = await realpath(await mkdtemp(path.join(os.tmpdir(), "featureloom-commit-")));
  try {
    const tree = path.join(folder, "tree");
    await checkOut(git, id, sent, tree, path.join(folder, "index"));
    const files: Commit["files"] = {};
    for (const name of sent.filter((name) =>
      statSync(path.join(tree, name), { throwIfNoEntry: false })?.isFile(),
    )) {
      files[name] = await readFile(path.join(tree, name), "base64");
    }
    const project = await projectIn(path.resolve(tree, root), today, ref);
    return await work(project, { ref, id, root, files, leftOut });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function gitIn(cwd: string): Git {
  return async (args, env) => {
    const { exitCode, stdout, stderr } = await runProgram({
      argv: ["git", "--no-optional-locks", ...args],
      cwd,
      env,
    });
    if (exitCode === 0) return stdout;
    throw new UsageError("no-git", `--against needs git, and the project in a repository. ${stderr.trim()}`);
  };
}

/** Relative to the repository, except `leftOut`. */
async function chooseFiles(
  git: Git,
  id: string,
  top: string,
  root: string,
  extractors: string[],
): Promise<{ sent: string[]; leftOut: string[] }> {
  // An extractor outside the project may import from the folder above its own.
  const folders = [
    root,
    ...extractors.map((it) => `${path.posix.join(root, it, "..")}/`.replace(/^\.\/$/, "")),
  ];
  const listing = await git(["ls-tree", "-r", "-l", "-z", id]);
  const tracked = [...listing.matchAll(/\d+ blob \w+ +(\d+)\t([^\0]+)/g)]
    .map(([, size, name = ""]) => ({ name, size: Number(size) }))
    .filter(({ name }) => folders.some((folder) => name.startsWith(folder)));
  const isCode = (name: string): boolean => name.endsWith(".py") || name === root + PROJECT_FILE;
  // In git, a file of LFS is only a pointer.
  const sizeOf = ({ name, size }: (typeof tracked)[number]): number =>
    Math.max(size, statSync(path.join(top, name), { throwIfNoEntry: false })?.size ?? 0);
  const others = tracked
    .filter(({ name }) => !isCode(name) && name.startsWith(root))
    .map((file) => ({ ...file, size: sizeOf(file) }))
    .sort((a, b) => a.size - b.size);
  let total = 0;
  const small = new Set(others.filter(({ size }) => (total += size) <= MOST_BYTES).map(({ name }) => name));
  const changed = new Set((await git(["diff", "--name-only", "--no-renames", "-z", id, "--"])).split("\0"));
  return {
    sent: tracked.map(({ name }) => name).filter((name) => isCode(name) || small.has(name)),
    leftOut: others.flatMap(({ name }) =>
      changed.has(name) && !small.has(name) ? name.slice(root.length) : [],
    ),
  };
}

/** With git's own line ends, so that a file that has not changed has the same bytes as today's. */
async function checkOut(git: Git, id: string, names: string[], tree: string, index: string): Promise<void> {
  const env = { GIT_INDEX_FILE: index };
  await mkdir(tree);
  await git(["read-tree", id], env);
  for (let start = 0; start < names.length; start += PATHS_AT_ONCE) {
    const into = `--prefix=${tree.replaceAll(path.sep, "/")}/`;
    await git(["checkout-index", into, "--", ...names.slice(start, start + PATHS_AT_ONCE)], env);
  }
}

async function projectIn(root: string, today: Project, ref: string): Promise<Project> {
  try {
    const text = decodeText(await readFile(path.join(root, PROJECT_FILE)));
    return projectFromText(root, text, { templateVars: today.vars });
  } catch (error) {
    // Its line would be taken for one of today's file.
    throw error instanceof Failure
      ? new UsageError(error.problem.code, `At ${ref}: ${error.message}`)
      : error;
  }
}
