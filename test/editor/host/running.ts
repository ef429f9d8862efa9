import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import * as vscode from "vscode";
import { eventually } from "../rig/eventually.ts";
import { execute, fixedText, lenses, open, replace, runs, tabs } from "./editor.ts";

const FAULTY = `from pyspark.sql import Column, DataFrame, functions as F


def faulty(raw_data: DataFrame) -> Column:
    return F.lit(1 / 0)
`;

const SLEEPY = `import os
import time
from pyspark.sql import Column, DataFrame, functions as F


def sleepy(raw_data: DataFrame) -> Column:
    with open(__file__ + ".pid", "w") as file:
        file.write(str(os.getpid()))
    return F.udf(lambda value: time.sleep(600), "int")("pages")
`;

const showsState = (document: vscode.TextDocument, state: RegExp) =>
  eventually(async () => assert.match((await lenses(document)).at(-1) ?? "", state));

export const running = {
  async "Run computes the extractor under the cursor, and shows its rows"() {
    const document = await open("features/discount.py");
    await execute("featureloom.run");
    const { status, error, result } = (await runs()).at(-1);
    assert.equal(status, "succeeded", error?.message);
    assert.deepEqual(result.extractors[0].columns, ["discount"]);
    await eventually(() => assert.ok(tabs().includes("discount")));
    await showsState(document, /fresh/);
  },

  async "a sample is labelled as one"() {
    await execute("featureloom.runOnSample", { extractor: "discount" });
    await eventually(() => assert.ok(tabs().includes("discount (sample)"), tabs().join()));
  },

  async "Preview of a fresh extractor starts no run"() {
    await execute("workbench.action.closeAllEditors");
    const before = (await runs()).length;
    await execute("featureloom.preview", { extractor: "discount" });
    await eventually(() => assert.ok(tabs().includes("discount")));
    assert.equal((await runs()).length, before);
  },

  async "the verdict stands above the extractor until it is edited"() {
    const document = await open("features/discount.py");
    await execute("featureloom.evaluate");
    await showsState(document, /better, AUC \+0\.\d+/);
    await replace(document, "1 - F", "2 - F");
    await document.save();
    await showsState(document, /stale/);
  },

  async "an exception is underlined on the user's line, with a link to the log"() {
    const document = await open("features/faulty.py", FAULTY);
    await execute("featureloom.run");
    const [diagnostic] = vscode.languages.getDiagnostics(document.uri);
    assert.equal(document.getText(diagnostic?.range), "return F.lit(1 / 0)");
    assert.match(diagnostic?.message ?? "", /ZeroDivisionError/);
    assert.doesNotMatch(diagnostic?.message ?? "", /py4j|Traceback/i);
    assert.match(
      readFileSync((diagnostic?.code as { target: vscode.Uri }).target.fsPath, "utf8"),
      /Traceback/,
    );
  },

  async "it stays underlined and failed while other things are done"() {
    const document = await open("features/faulty.py");
    await execute("featureloom.preview", { dataset: "visits" });
    await execute("featureloom.preview", { extractor: "discount" });
    await showsState(document, /failed/);
    assert.equal(vscode.languages.getDiagnostics(document.uri).length, 1);
  },

  async "a double click runs once, and a column that Spark cannot find has a quick fix"() {
    const document = await open(
      "features/typo.py",
      FAULTY.replace("faulty", "typo").replace("F.lit(1 / 0)", 'F.col("pagse")'),
    );
    const before = (await runs()).length;
    await Promise.all([execute("featureloom.run"), execute("featureloom.run")]);
    assert.equal((await runs()).length, before + 1);
    const [{ range }] = vscode.languages.getDiagnostics(document.uri);
    assert.match(await fixedText(document, range), /F.col\("pages"\)/);
    await document.save();
  },

  async "Run saves a mended extractor first"() {
    const document = await open("features/faulty.py");
    await replace(document, "F.lit(1 / 0)", 'F.col("pages") * 2');
    await execute("featureloom.run");
    assert.equal((await runs()).at(-1).status, "succeeded");
    assert.deepEqual(vscode.languages.getDiagnostics(document.uri), []);
  },

  async "Stop ends a run, and Restart Spark ends the driver"() {
    const document = await open("features/sleepy.py", SLEEPY);
    const pidFile = `${document.uri.fsPath}.pid`;
    const run = execute("featureloom.run");
    await showsState(document, /Stop/);
    await eventually(() => assert.ok(existsSync(pidFile)));
    await execute("featureloom.stop");
    await run;
    assert.equal((await runs()).at(-1).status, "cancelled");

    await execute("featureloom.restartSpark");
    assert.throws(() => process.kill(Number(readFileSync(pidFile, "utf8")), 0), /ESRCH/);
  },
};
