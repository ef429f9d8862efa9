// How files reach a container and a cluster.
import { symlinkSync, truncateSync, utimesSync } from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { describe, expect, test } from "vitest";
import { locateDataset } from "../../../runner/operations/request/dataset-sources.ts";
import { namedDatasets } from "../../../runner/operations/request/named-datasets.ts";
import { scopeOf } from "../../../runner/operations/request/scope.ts";
import { projectFromText } from "../../../runner/project/file/project.ts";
import { containerPath, hostPath, mountsFor } from "../../../runner/spark/targets/docker/mounts.ts";
import { PYTHON_SOURCE } from "../../../runner/spark/targets/host.ts";
import { projectFiles } from "../../../runner/spark/targets/yarn/code.ts";
import { moveInputs } from "../../../runner/spark/targets/carrying/inputs.ts";
import { explainMismatch, workerLauncher } from "../../../runner/spark/targets/yarn/worker-launcher.ts";
import { folderWith } from "../data/saved-files.ts";
import { programs } from "../toolchain/installations.ts";
import { projectWith } from "./project.ts";

describe("a container", () => {
  test("may write to the project and the output, and only read data that lies elsewhere", () => {
    const [root, data, results] = [
      folderWith({ "own.csv": "" }),
      folderWith({ "big.csv": "" }),
      folderWith(),
    ];
    symlinkSync(data, path.join(root, "linked"));
    const datasets = {
      own: { path: "own.csv" },
      big: { path: "linked/big.csv" },
      absent: { path: "/no/such.csv" },
    };
    const mounts = mountsFor(projectWith({ type: "docker" }, { root, datasets }), {
      out: path.join(results, "out"),
    });
    expect(Object.fromEntries(mounts.map((mount) => [mount.path, mount.writable]))).toEqual({
      [root]: true,
      [results]: true,
      [data]: false,
      [PYTHON_SOURCE]: false,
    });
  });

  test("has Windows paths translated, there and back", () => {
    const mounts = [{ path: "C:\\my project", writable: true }];
    expect(containerPath("C:\\my project\\data\\a.csv")).toBe("/c/my project/data/a.csv");
    expect(hostPath("/c/my project/data/a.csv", mounts)).toBe("C:\\my project\\data\\a.csv");
    expect(hostPath("/c/my project2", mounts)).toBe("/c/my project2");
  });
});

describe("a cluster", () => {
  test("gets the code, the files that it declares and those that are included, and nothing else", async () => {
    const sent = {
      "features/a.py": 'featureloom.file("words [1]")',
      "words [1]/en.txt": "",
      "conf/a.json": "",
    };
    const kept = {
      "featureloom.yaml": "",
      "keys.json": "",
      ".venv/x.py": "",
      "env/lib/site-packages/y.py": "",
    };
    const project = projectWith(
      { type: "yarn", include: ["conf/*.json"] },
      { root: folderWith({ ...sent, ...kept }) },
    );
    expect(Object.keys(await projectFiles(project)).sort()).toEqual(
      Object.keys(sent)
        .map((name) => `project/${name}`)
        .sort(),
    );
  });

  async function moved(root: string) {
    const { source } = await locateDataset(
      projectWith({}, { root, datasets: { d: { path: "d", format: "parquet" } } }),
      "d",
    );
    return moveInputs({ scope: { datasets: { d: source } } }, "hdfs:///store");
  }

  test("gets local data with its partitions, at a URL that changes only when the data does", async () => {
    const root = folderWith({ "d/day=1/a.parquet": "", "d/day=2/a.parquet": "" });
    const first = await moved(root);
    const [{ folder }] = first.uploads;
    const paths = [`${folder}/day=1/a.parquet`, `${folder}/day=2/a.parquet`];
    expect(first.request).toMatchObject({ scope: { datasets: { d: { paths, basePath: folder } } } });
    expect((await moved(root)).uploads[0].folder).toBe(folder);
    utimesSync(path.join(root, "d/day=2/a.parquet"), 1, 1);
    expect((await moved(root)).uploads[0].folder).not.toBe(folder);
  });

  test("gets only the datasets that are asked for, and may read those that it has", async () => {
    const names = ["asked", "there", "private"];
    const root = folderWith(Object.fromEntries(names.map((name) => [`${name}/a.parquet`, ""])));
    const datasets = Object.fromEntries(names.map((name) => [name, { path: name, format: "parquet" }]));
    const project = projectWith({}, { root, datasets });
    const located = names.map(async (name) => [name, (await locateDataset(project, name)).source]);
    const request = { scope: { datasets: Object.fromEntries(await Promise.all(located)) } };
    const [asked, there] = (await moveInputs(request, "hdfs:///store")).uploads.map(({ folder }) => folder);
    const isThere = async (folder: string) => folder === there;
    expect(await moveInputs(request, "hdfs:///store", { sends: ["asked"], isThere })).toMatchObject({
      uploads: [{ folder: asked }],
      request: {
        scope: { datasets: { there: { paths: [`${there}/a.parquet`] }, private: { paths: null } } },
      },
    });
  });

  test("is sent ahead what the run's own extractors name", async () => {
    const code = `from pyspark.sql import DataFrame
def helper():
    return featureloom.dataset('helped')
def used(raw_data: DataFrame):
    # featureloom.dataset("remarked")
    return featureloom.dataset("read")
def other(raw_data: DataFrame):
    return featureloom.dataset("private")
`;
    const names = ["main", "helped", "remarked", "read", "private"];
    const project = projectFromText(
      folderWith({ "features/f.py": code }),
      JSON.stringify({
        datasets: Object.fromEntries(names.map((name) => [name, { path: `${name}.csv` }])),
        experiments: { e: { dataset: "main", label: "true" } },
      }),
    );
    expect(await namedDatasets(await scopeOf(project, "e", { add: ["used"] }))).toEqual(["helped", "read"]);
  });

  test("is not sent a huge local file, and the reason is kept", async () => {
    const root = folderWith({ "d/a.parquet": "" });
    truncateSync(path.join(root, "d/a.parquet"), 6 * 2 ** 30);
    const { uploads, refused } = await moved(root);
    expect(uploads).toEqual([]);
    expect(refused.get("d")?.message).toMatch(/6\.0 GB.*hdfs dfs -put/);
  });

  test.each([
    [{ version: "3.4" }, /version mismatch.*Python 3\.4/, "lack the version of Python"],
    [{ platform: "Plan9 mips" }, /platform mismatch.*Plan9 mips/, "another system or processor"],
    [{ glibc: "2.998" }, /need glibc 2\.998, but .* has glibc 2\./, "glibc is too old"],
  ])("explains an environment that was packed for %o", async (other, onNode, here) => {
    const interpreter = {
      version: "3.11",
      platform: (await execa("uname", ["-sm"])).stdout,
      path: "/no/python",
    };
    const folder = programs(
      { "bin/python": workerLauncher({ ...interpreter, ...other }) },
      { "site-packages/a": "" },
    );
    const { stderr, exitCode } = await execa(path.join(folder, "bin", "python"), { reject: false });
    expect(stderr).toMatch(onNode);
    expect(explainMismatch(`User application exited with status ${exitCode}`)).toContain(here);
  });
});
