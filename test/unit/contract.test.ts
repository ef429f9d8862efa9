import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CONTRACT_FILE, pythonContract } from "../../scripts/python-contract.ts";

test("the driver's types are those of the runner's schemas (else: npm run contract)", async () => {
  expect(readFileSync(CONTRACT_FILE, "utf8")).toBe(await pythonContract());
});
