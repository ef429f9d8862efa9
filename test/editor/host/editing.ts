import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import { eventually } from "../rig/eventually.ts";
import { DISCOUNT } from "../rig/shop-project.ts";
import { completions, execute, fixedText, lenses, open, replace, root } from "./editor.ts";

const revert = () => execute("workbench.action.files.revert");

async function underlined(text: string, mistake: string) {
  const document = await open("featureloom.yaml");
  await eventually(() => assert.deepEqual(vscode.languages.getDiagnostics(document.uri), []));
  await replace(document, text, mistake);
  const { range, message } = await eventually(
    () => vscode.languages.getDiagnostics(document.uri)[0] ?? assert.fail("none"),
  );
  const word = document.getText(range);
  const fixed = await fixedText(document, range);
  await revert();
  return { word, message, fixed };
}

export const editing = {
  async "every command in the manifest exists"() {
    const extension = vscode.extensions.getExtension("featureloom.featureloom");
    await extension?.activate();
    const registered = await vscode.commands.getCommands();
    const declared: { command: string }[] = extension?.packageJSON.contributes.commands;
    assert.deepEqual(
      declared.filter(({ command }) => !registered.includes(command)),
      [],
    );
  },

  async "lenses appear above extractors, and nothing is run for them"() {
    const source = `open(__file__ + ".ran", "w")\n\ndef helper(x): ...\n\ndef graph(raw_data, auxiliary_train=None): ...\n`;
    const graph = await open("features/graph.py", source);
    await eventually(async () =>
      assert.deepEqual(await lenses(graph), ["5: Run", "5: Debug", "5: More…", "5: not run yet"]),
    );
    assert.ok(!existsSync(`${graph.uri.fsPath}.ran`) && !existsSync(path.join(root, ".featureloom")));
    await vscode.workspace.fs.delete(graph.uri);

    const discount = await open("features/discount.py");
    assert.deepEqual(await lenses(discount), [
      "4: Run",
      "4: Evaluate",
      "4: On Save",
      "4: Debug",
      "4: More…",
      "4: not run yet",
    ]);
    assert.deepEqual(await lenses(await open("notes/draft.py", DISCOUNT)), []);
  },

  async "a lens holds no arguments, which the editor would forget at the next refresh"() {
    const { uri } = await open("features/discount.py");
    const found = await execute<vscode.CodeLens[]>("vscode.executeCodeLensProvider", uri, 100);
    assert.deepEqual(
      found.map(({ command }) => command?.arguments?.length ?? 0),
      [0, 0, 0, 0, 0, 0],
    );
  },

  async "a misspelt key is underlined, with the nearest valid one"() {
    const { word, message, fixed } = await underlined("label:", "lable:");
    assert.match(fixed, / label: ordered/);
    assert.match(`${word} ${message}`, /^lable .*Did you mean "label"/);
  },

  async "a misspelt feature is underlined, with the nearest extractor"() {
    const { word, message, fixed } = await underlined("[pages]", "[pages, discuont]");
    assert.match(fixed, /\[pages, discount\]/);
    assert.match(`${word} ${message}`, /^discuont .*Did you mean "discount"/);
  },

  async "the project file completes keys and names, and explains keys"() {
    const document = await open("featureloom.yaml");
    assert.ok(
      (await completions(document, await replace(document, "seen_at", "seen_at\n    "))).includes(
        "separator",
      ),
    );
    const features = await completions(document, await replace(document, "[pages", "[pages, "));
    assert.deepEqual(features, ["discount", "list_price", "ordered", "pages", "price", "seen_at"]);
    const position = document.positionAt(document.getText().indexOf("label"));
    const [hover] = await execute<vscode.Hover[]>("vscode.executeHoverProvider", document.uri, position);
    assert.match((hover?.contents[0] as vscode.MarkdownString).value, /Spark SQL/);
    await revert();
  },

  async "column names complete inside an extractor's strings"() {
    const document = await open("features/discount.py");
    const found = await completions(document, await replace(document, 'F.col("price', 'F.col("'));
    assert.deepEqual(found, ["list_price", "ordered", "pages", "price", "seen_at"]);
    await revert();
  },
};
