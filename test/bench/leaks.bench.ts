// Audits a collection of leaks, and of honest features that resemble them, on three public data sets.
import assert from "node:assert/strict";
import { cpSync, existsSync, mkdtempSync, rmSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { audit } from "../../runner/operations/audit.ts";
import { listExtractors } from "../../runner/operations/list.ts";
import { openProject } from "../../runner/project/file/project.ts";
import { Session } from "../../runner/spark/session.ts";
import { Flights } from "./flights.ts";
import { measure, type Benchmark } from "./measure.ts";

const PUBLIC_DATA = path.resolve(import.meta.dirname, "../../../shared/data");

/** A feature's file says what it is. */
type Kind = "leaks" | "honest" | "unprovable";
type Outcome = { name: string; kind: Kind; isFlagged: boolean };

export const benchmark: Benchmark = async (report) => {
  const flights = await Flights.copy();
  const collections = {
    flights: flights.path("data"),
    "online-retail": path.join(PUBLIC_DATA, "online-retail"),
    football: path.join(PUBLIC_DATA, "football"),
  };
  const wrong: string[] = [];
  try {
    for (const [name, data] of Object.entries(collections)) {
      if (!existsSync(data)) {
        console.log(`Skipped ${name}: its data is not beside the checkout.`);
        continue;
      }
      let outcomes: Outcome[] = [];
      const measured = await measure(async () => void (outcomes = await auditAll(name, data)), { rounds: 1 });
      const tally = (kind: Kind) => {
        const all = outcomes.filter((it) => it.kind === kind);
        return `${all.filter((it) => it.isFlagged).length} of ${all.length} ${kind}`;
      };
      report({
        what: `${name}: flags ${tally("leaks")}, ${tally("unprovable")}, ${tally("honest")}`,
        measured,
      });
      wrong.push(...outcomes.filter((it) => it.isFlagged !== (it.kind === "leaks")).map((it) => it.name));
    }
  } finally {
    flights.remove();
  }
  assert.deepEqual(wrong, []);
};

async function auditAll(collection: string, data: string): Promise<Outcome[]> {
  const [root, session] = [mkdtempSync(path.join(os.tmpdir(), "featureloom-bench-")), new Session()];
  try {
    cpSync(path.join(import.meta.dirname, "leaks", collection), root, { recursive: true });
    cpSync(data, path.join(root, "data"), { recursive: true });
    const project = await openProject(root);
    const outcomes: Outcome[] = [];
    for (const { name, kind, file } of await listExtractors(project)) {
      if (kind !== "feature") continue;
      const { leaks, audit: found } = await audit({ project, session }, { experiment: "task", add: [name] });
      // A probe that fails flags nothing, and must not pass for a clean result.
      assert.doesNotMatch(JSON.stringify(found.notes), /could not be run again|fails when/);
      outcomes.push({ name, kind: path.basename(file, ".py") as Kind, isFlagged: leaks.length > 0 });
    }
    return outcomes;
  } finally {
    await session.close();
    rmSync(root, { recursive: true });
  }
}
