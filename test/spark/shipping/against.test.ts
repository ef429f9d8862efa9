import { execaSync } from "execa";
import { rmSync } from "node:fs";
import { expect, test } from "vitest";
import { verdictSentence } from "../../../runner/project/runs/verdict.ts";
import { Shop } from "../models/shop.ts";
import { problemOf, python } from "../sample.ts";

const extractor = (module: string) =>
  python(`
    def signal(raw_data: DataFrame):
        def value(price, noise):
            from ${module} import chosen

            return chosen(price, noise)

        scale, offset = (float(open(featureloom.file(it)).read()) for it in ("scale.txt", "offset.txt"))
        return F.udf(value, "double")("price", "noise") * scale + offset`);

test("--against judges the changes since a commit, and leaves the repository as it is", async () => {
  const shop = new Shop({
    files: {
      "features/signal.py": extractor("choice"),
      "choice.py": "def chosen(price, noise):\n    return noise\n",
      ".gitignore": "scale.txt\n",
      "scale.txt": "2",
      "offset.txt": "1",
    },
    experiment: { features: ["shop", "signal"] },
  });
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@localhost"];
  const git = (...args: string[]) => execaSync("git", [...identity, ...args], { cwd: shop.root }).stdout;
  expect((await problemOf(shop.evaluate({ against: "HEAD" }))).code).toBe("no-git");
  git("init");
  git("add", ".");
  git("commit", "-m", "Start");
  const before = await shop.evaluate();
  expect(verdictSentence(await shop.evaluate({ against: "HEAD" }))).toMatch(
    /^No feature has changed since HEAD/,
  );

  // Only a module that the workers import has changed.
  shop.write("choice.py", "def chosen(price, noise):\n    return price\n");
  const status = git("status", "--porcelain");
  const changed = await shop.evaluate({ against: "HEAD", force: true });
  expect(changed).toMatchObject({
    against: { ref: "HEAD", commit: git("rev-parse", "HEAD"), changed: ["signal"] },
    baseline: { test: before.baseline.test },
    candidate: { test: (await shop.evaluate()).baseline.test },
    audit: { features: ["signal"] },
  });
  expect(verdictSentence(changed)).toMatch(/^Better: changing signal since HEAD improves the model/);
  expect(git("status", "--porcelain")).toBe(status);

  rmSync(shop.path("features/signal.py"));
  shop.set({ features: ["shop", "price"], split: { where: "visit >= 800", backtest: 2 } });
  const replaced = await shop.evaluate({ against: "HEAD" });
  expect(verdictSentence(replaced)).toMatch(/^Better: adding price and dropping signal since HEAD/);
  expect(replaced.periods.map(({ delta }) => Math.sign(delta?.value ?? 0))).toEqual([1, 1]);

  expect(await problemOf(shop.evaluate({ against: "--output=x" }))).toMatchObject({ code: "unknown-ref" });
  shop.write("features/signal.py", extractor("missing"));
  shop.set({});
  git("commit", "-am", "Break it");
  const broken = await problemOf(shop.evaluate({ against: "HEAD" }));
  expect(broken.message).toMatch(/^At HEAD, features\/signal.py: ModuleNotFoundError/);
  expect(broken).not.toHaveProperty("line");
});
