import { expect, test } from "vitest";
import { exitCodeFor } from "../../../runner/cli/fail-on.ts";
import type { RunEvent } from "../../../runner/contract/events.ts";
import { evaluate } from "../../../runner/operations/evaluate.ts";
import { verdictSentence } from "../../../runner/project/runs/verdict.ts";
import { Shop } from "./shop.ts";

test("each candidate gets the change that it has alone, in a wider interval, and a leak spoils only its own", async () => {
  const shop = new Shop({ experiment: { features: ["shop", "noise"] } });
  const result = await shop.evaluate({ add: ["price", "noise", "paid"], each: true });
  expect(result).toMatchObject({ baseline: { features: ["shop"] }, candidate: null, verdict: null });
  expect(result.candidates.map(({ feature, verdict, leaks }) => [feature, verdict, leaks.length])).toEqual([
    ["price", "better", 0],
    ["noise", "unclear", 0],
    ["paid", "unclear", 1],
  ]);
  expect(verdictSentence(result)).toMatch(/Better: price\. Unclear: noise\. Leak: paid\.$/);
  expect([exitCodeFor(result, ["worse"]), exitCodeFor(result, ["unclear"])]).toEqual([0, 3]);

  const events: RunEvent[] = [];
  const listening = await shop
    .set({ features: ["shop"] })
    .context({ onEvent: (event) => events.push(event) });
  const { delta, verdict, metric } = await evaluate(listening, { experiment: "buys", add: ["price"] });
  const joint = result.candidates[0]?.delta;
  expect(joint?.value).toBe(delta?.value);
  // Student's t for 39 degrees of freedom, at 1 − 0.05/6 and at 1 − 0.05/2.
  const margin = (it: typeof joint | null) => (it?.high ?? NaN) - (it?.value ?? NaN);
  expect(margin(joint) / margin(delta)).toBeCloseTo(2.5017 / 2.0227, 3);
  expect(events).toContainEqual(expect.objectContaining({ firstVerdict: { metric, verdict, delta } }));
});
