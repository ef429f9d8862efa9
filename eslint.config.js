import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

const forbid = (...patterns) => ({
  "no-restricted-imports": "off",
  "@typescript-eslint/no-restricted-imports": ["error", { patterns }],
});

const vscode = { regex: "^vscode$", message: "Only extension/ imports vscode." };
const extension = { regex: "(^|/)extension/", message: "Imports go one way: extension/ calls runner/." };
const webview = { regex: "(^|/)webview/", message: "The runner knows nothing of the views." };
const webviewCode = {
  regex: "(^|/)webview/",
  allowTypeImports: true,
  message: "The extension shares only message types with webview/.",
};
const runnerCode = {
  regex:
    "(^|/)runner/(?!(project/runs/(verdict|report/(board|charts|confusion|ideas|svg))|base/(code-spans|counts))\\.ts$)|^node:",
  allowTypeImports: true,
  message:
    "Browser code may import only types from the runner, and its charts and its wording of scores and counts.",
};
const spawning = {
  regex: "^(execa|(node:)?child_process)$",
  allowTypeImports: true,
  message: "Start processes through runner/base/system/processes.ts.",
};
const renaming = {
  regex: "^(node:)?fs(/promises)?$",
  importNames: ["rename", "renameSync"],
  message: "Rename through runner/base/system/rename.ts, which waits for Windows.",
};

export default defineConfig(
  { ignores: ["dist", ".vscode-test", "test-results"] },
  js.configs.recommended,
  ts.configs.strict,
  { languageOptions: { globals: globals.node } },
  {
    files: ["{extension,runner,scripts,webview}/**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreArrowShorthand: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  { files: ["runner/**"], rules: forbid(vscode, extension, webview, spawning, renaming) },
  { files: ["runner/base/system/processes.ts"], rules: forbid(vscode, extension, webview) },
  { files: ["extension/**"], rules: forbid(webviewCode, spawning, renaming) },
  {
    files: ["extension/**"],
    ignores: ["extension/ask.ts"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "MemberExpression[property.name=/^show(QuickPick|InputBox)$/]",
          message: "Ask through extension/ask.ts, whose questions stay open.",
        },
      ],
    },
  },
  { files: ["webview/**"], rules: forbid(vscode, extension, runnerCode) },
);
