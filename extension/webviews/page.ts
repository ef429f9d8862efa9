import { randomBytes } from "node:crypto";
import * as vscode from "vscode";

/**
 * Loads the bundle of `webview/<name>/main.ts`, and the stylesheet that it imports, into a webview.
 * The page can run no other script and reach no network. It holds no data: that arrives by message.
 */
export function loadPage(webview: vscode.Webview, extensionUri: vscode.Uri, name: string): void {
  const bundles = vscode.Uri.joinPath(extensionUri, "dist", "webview");
  const bundle = (extension: string): string =>
    webview.asWebviewUri(vscode.Uri.joinPath(bundles, `${name}.${extension}`)).toString();
  const nonce = randomBytes(16).toString("base64");

  webview.options = { enableScripts: true, localResourceRoots: [bundles] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src ${webview.cspSource}; script-src 'nonce-${nonce}'">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${bundle("css")}">
  </head>
  <body><script nonce="${nonce}" src="${bundle("js")}"></script></body>
</html>`;
}
