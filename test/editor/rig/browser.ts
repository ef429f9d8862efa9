import { existsSync } from "node:fs";
import { type Browser, chromium } from "playwright-core";
import { PATIENCE } from "./eventually.ts";
import type { Tally } from "./tally.ts";

export interface Rig {
  browser: Browser;
  tally: Tally;
  scratch: string;
}

/** The system's Chromium, else its Chrome. `CHROMIUM` names another. It can reach only loopback. */
export function launchBrowser() {
  const executablePath =
    process.env.CHROMIUM ?? ["/usr/bin/chromium-headless-shell", "/usr/bin/chromium"].find(existsSync);
  return chromium.launch({
    ...(executablePath ? { executablePath } : { channel: "chrome" }),
    args: ["--disable-gpu", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
  });
}

export async function newPage(browser: Browser) {
  const page = await browser.newPage({
    viewport: { width: 1440, height: 860 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  page.setDefaultTimeout(PATIENCE);
  // Drawn in software, a spinner takes as much of the processor as the Spark job that it waits for.
  await page.addInitScript(`
    const still = new CSSStyleSheet();
    still.replaceSync("*, ::before, ::after { animation-iteration-count: 1 !important }");
    document.adoptedStyleSheets = [still];`);
  return page;
}
