import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import path from "node:path";
import type { Scenario } from "../rig/scenario.ts";
import { writeFiles } from "../rig/shop-project.ts";

const PROJECT_FILE = `version: 1
datasets:
  log:
    path: log.csv
matrices:
  ads:
    dataset: log
    features:
      site: { transform: top, cover: 80, allOther: true, group: publisher }
      slot: { transform: index, support: 10 }
      ctr: { transform: bins, nbins: 8 }
      cents: { extract: price * 100, transform: identity }
`;

/** Simulated impressions with a long tail of sites, of which `leader` is the largest. */
function impressions(leader: string) {
  const rows = Array.from({ length: 4000 }, (_, n) => {
    const draw = (step: number) => (n * step) % 1;
    const site = Math.floor(400 ** (draw(0.618034) ** 2));
    const ctr = n % 4 === 0 ? 0 : (draw(0.414214) ** 3 / 10).toFixed(4);
    return [
      site === 1 ? leader : `site-${site}`,
      Math.floor(draw(0.732051) ** 2 * 6),
      ctr,
      n % 9 ? n % 7 : "",
    ];
  });
  return ["site,slot,ctr,price", ...rows, ""].join("\n");
}

export default {
  prepare: (folder) =>
    writeFiles(folder, { "featureloom.yaml": PROJECT_FILE, "log.csv": impressions("news") }),
  steps: {
    async "Fit makes an instance, and shows its coverage curves, bins, width and density"(editor) {
      await editor.openSidebar();
      await editor.row(/ads\s*not fitted yet/).click();
      await editor.clickLens("Fit");
      const view = await editor.webview(".figures");
      const { columns } = JSON.parse(await readFile(path.join(editor.folder, "matrices/ads/1.json"), "utf8"));
      assert.match(
        await view.locator(".figures").innerText(),
        new RegExp(`^Columns\\s+${columns.length}\\s+Density\\s+[\\d.]+%`),
      );
      for (const name of ["Coverage curve of site", "Bins of ctr"])
        await view.getByRole("img", { name }).waitFor();
      await editor.row("ads@1").waitFor();
      await editor.screenshot("matrix");
      await view.getByText("8 columns", { exact: true }).click();
      await view.getByText(/^below /).scrollIntoViewIfNeeded();
      await editor.screenshot("matrix-bins");
    },

    async "a second instance shows which columns came and went, as text"(editor) {
      await writeFiles(editor.folder, { "log.csv": impressions("<b>blog</b>") });
      await editor.clickLens("Fit");
      const view = await editor.webview(".came");
      assert.match(await view.locator(".came").innerText(), /site: "<b>blog<\/b>"/);
      assert.match(await view.locator(".went").innerText(), /site: "news"/);
      assert.equal(await view.evaluate("scrollY"), 0);
      await editor.lens("instance 2").waitFor();
      await editor.screenshot("matrix-compared");
    },

    async "Apply writes the vectors, and opens them"(editor) {
      await editor.clickLens("Apply");
      await editor.pick("log.csv");
      await editor.answer("Name a new folder", "out");
      const table = await editor.webview('[role=columnheader]:has-text("features")');
      await table.getByText(/^4,000 rows/).waitFor();
      await editor.screenshot("matrix-applied");
    },
  },
} satisfies Scenario;
