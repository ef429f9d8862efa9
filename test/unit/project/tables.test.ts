// How a project names its tables and servers, and keeps their passwords.
import { expect, test, vi } from "vitest";
import { clean } from "../../../runner/operations/clean.ts";
import { locateDataset, prepareDataset } from "../../../runner/operations/request/dataset-sources.ts";
import { holdsInput } from "../../../runner/operations/request/prediction-input.ts";
import { checkProjectText } from "../../../runner/project/file/parse.ts";
import { datasetLocation, datasetOptions, projectFromText } from "../../../runner/project/file/project.ts";
import { withoutPasswords } from "../../../runner/project/file/reader-options.ts";
import { Secrets, withoutSecrets } from "../../../runner/project/file/secrets.ts";
import { describeSnapshot } from "../../../runner/project/runs/snapshots.ts";
import { Session } from "../../../runner/spark/session.ts";
import { folderWith } from "../data/saved-files.ts";

const of = (text: string, templateVars = {}) => projectFromText("/nowhere", text, { templateVars });

test.for([
  "{url: 'jdbc:postgresql://h/d', table: t, options: {password: '%(pw)s'}}",
  "{url: 'jdbc:postgresql://h/d', table: t, options: {password: '%(FROM_ENVIRONMENT)s'}}",
  "{url: 'jdbc:postgresql://h/d', table: t, options: {password: hunter22}}",
  "{url: 'jdbc:postgresql://h/d?user=u&password=hunter22', table: t}",
  "{url: 'jdbc:mysql://u:%(pw)s@h/d', table: t}",
  "{url: 'jdbc:sqlserver://h;databaseName=d;password=%(pw)s', table: t}",
  "{url: 'jdbc:databricks://h;UID=u;PWD=%(pw)s', table: t}",
  "{url: 'jdbc:teradata://h/USER=u,PASSWORD=hunter22', table: t}",
  "{url: 'jdbc:oracle:thin:u/%(pw)s@h:1521/d', table: t}",
])("the password of %s reaches only the driver's environment", (dataset) => {
  vi.stubEnv("FROM_ENVIRONMENT", "hunter22");
  const project = of(`datasets: {a: ${dataset}}`, dataset.includes("%(pw)s") ? { pw: "hunter22" } : {});
  const { target, datasets, vars } = project;
  const shown = [
    datasetLocation(project, "a"),
    datasetOptions(project, "a").plain,
    withoutPasswords(datasets.a ?? {}),
  ];
  expect(
    JSON.stringify([shown, withoutSecrets(vars, target), new Secrets(target).mask("Bad hunter22")]),
  ).not.toContain("hunter22");
  expect(Object.values(target.environment).join()).toContain("hunter22");
});

test.for([
  ["datasets: {a: {}}", "either `path` or `table`"],
  ["datasets: {a: {path: a, table: b}}", "either `path` or `table`"],
  ["datasets: {a: {format: jdbc, table: b}}", "needs a `url`"],
  ["datasets: {a: {url: 'jdbc:x', table: b, query: c}}", "either `table` or `query`"],
  ["datasets: {a: {path: a, format: csv, version: 1}}", "Only Delta and Iceberg"],
  ["datasets: {a: {table: a, options: {versionAsOf: 1}}}", "the dataset's own keys"],
  ["targets: {a: {type: connect, url: 'sc://h'}}", "Set `store`"],
  ["targets: {a: {type: connect, store: 's3a://b'}}", "Name the server"],
  [
    "targets: {a: {type: connect, url: 'sc://h', store: 's3a://b', spark_args: [--jars, a]}}",
    "running already",
  ],
] as const)("%s is refused", ([text, words]) => {
  expect(checkProjectText(text).map(({ message }) => message)).toEqual([expect.stringContaining(words)]);
});

test("a query cannot hold a secret, and a password that is also a name leaves that name alone", () => {
  const at = (keys: string) => datasetLocation(of(`datasets: {a: {${keys}}}`, { my_secret: "k" }), "a");
  expect(() => at(`url: 'jdbc:h2:m', query: "SELECT '%(my_secret)s'"`)).toThrow("cannot hold my_secret");
  expect(at("url: 'jdbc:postgresql://h/postgres?password=postgres', table: t")).toBe(
    "database://postgresql://h/postgres#t",
  );
});

test("a URL with a password is another table under another schema, but not under another password", async () => {
  const print = async (rest: string) =>
    (await locateDataset(of(`datasets: {a: {url: 'jdbc:postgresql://h/d?${rest}', table: t}}`), "a"))
      .fingerprint;
  const first = await print("password=one&currentSchema=eu");
  expect(await print("password=two&currentSchema=eu")).toBe(first);
  expect(await print("password=one&currentSchema=us")).not.toBe(first);
});

test("what only the files reveal to be ORC has its twin, and Avro asks to be named", async () => {
  const root = folderWith({ "orc/a.orc": "ORC", "avro/000000_0": "Obj\x01", "text/a.csv": "a\n1\n" });
  const text =
    "datasets: {a: {path: orc/*}, b: {path: orc/*}, c: {path: text}, d: {path: text}, e: {path: avro}}";
  const project = projectFromText(root, text);
  const hasTwin = async (name: string) => (await locateDataset(project, name)).source.hasTwin;
  expect([await hasTwin("a"), await hasTwin("c")]).toEqual([true, false]);
  await expect(prepareDataset({ project, session: new Session() }, "e")).rejects.toThrow(
    "is Avro. Give that",
  );
});

test.for([
  ["/nowhere/fresh", "dataset://fresh", true],
  ["/nowhere/fresh2", "dataset://fresh", false],
  ["s3a://lake/", "dataset://far", true],
  ["s3a://lake/far2", "s3a://lake/far", false],
  ["/nowhere", "table://sales.orders", false],
] as const)("whether --out %s holds %s is %s", ([out, input, holds]) => {
  const project = of("datasets: {fresh: {path: fresh/*}, far: {path: 's3a://lake/far'}}");
  expect(holdsInput(project, out, input)).toBe(holds);
});

test("`clean` needs no other target's token", async () => {
  const team = "{type: connect, url: 'sc://h', token: '%(UNSET_TOKEN)s', store: 's3a://b/s'}";
  expect(await clean(of(`targets: {team: ${team}}`), { dryRun: true })).toEqual({ removed: [], bytes: 0 });
});

test("a snapshot's id keeps every digit, and a copy says its age", () => {
  expect(of("datasets: {a: {table: t, version: 8131649280134940215}}").datasets.a?.version).toBe(
    "8131649280134940215",
  );
  const copy = { dataset: "a", version: null, copied: "2026-01-01T00:00:00Z" };
  expect(describeSnapshot(copy, Date.parse("2026-01-01T03:40:00Z"))).toBe("a as copied 3 hours ago");
});
