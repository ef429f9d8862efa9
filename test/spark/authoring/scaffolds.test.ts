import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { Session } from "../../../runner/spark/session.ts";
import { audit } from "../../../runner/operations/audit.ts";
import { initProject } from "../../../runner/operations/init.ts";
import { newExtractor } from "../../../runner/operations/new-extractor.ts";
import { SCAFFOLDS } from "../../../runner/project/scaffolds/kinds.ts";
import { Sample } from "../sample.ts";
import { startSearchServer } from "./search-server.ts";

const VISITS = `user_id,page_id,query,day,at,unit.price,paid,refund
ann,1,red hat,1,2017-10-23 12:00:00,4,1,0
bob,1,hat,1,2017-10-23 12:00:00,9,0,5
ann,2,red hat,2,2017-10-24 12:00:00,16,0,0
ann,1,big red hat,3,2017-10-25 12:00:00,25,1,0
dee,3,hat,3,2017-10-25 12:00:00,0,0,9
`;

const CALLS = `user_id,rang,length
ann,2017-10-22 12:00:00,3
ann,2017-10-24 12:00:00,5
dee,2017-10-26 12:00:00,8
`;

test("every scaffold runs as it was written, and passes the audit", async () => {
  const server = await startSearchServer();
  const session = new Session();
  onTestFinished(() => session.close().finally(server.close));
  const sample = new Sample(
    {
      files: {
        "visits.csv": VISITS,
        "calls.csv": CALLS,
        "pages.tsv": "1\t20171013120000\n2\t20171024000000\n3\t20171026000000\n",
      },
      dataset: { time: "at" },
      datasets: {
        calls: { path: "calls.csv", time: "rang" },
        pages: {
          path: "pages.tsv",
          time: "created",
          header: false,
          columns: { page_id: "long", created: "string" },
        },
      },
      top: { targets: { local: { environment: { SEARCH_URL: server.url } } } },
    },
    session,
  );
  const { project } = await sample.context();
  const names: string[] = [];
  for (const kind of Object.keys(SCAFFOLDS)) {
    names.push((await newExtractor(project, { name: `my_${kind.replace("-", "_")}`, kind })).name);
  }

  expect(await sample.values(...names)).toMatchObject({
    my_column: [4, 9, 8, 25 / 3, 0],
    my_pandas: [2, 3, 4, 5, 0],
    my_lookup: [10, 9, 10, 10, null],
    my_history_count_7d: [0, 0, 1, 2, 0],
    my_history_mean_7d: [null, null, 4, 10, null],
    my_events_mean_7d: [3, null, 3, 4, null],
    my_events_since_last_7d: [1, null, 2, 1, null],
    my_target_encoding: [
      ...Array(3).fill(expect.any(Number)),
      expect.closeTo(23 / 66),
      expect.closeTo(1 / 3),
    ],
    my_auxiliary_out: [0, 0, 1, 2, 0],
    my_auxiliary_in: [0, 0, 0, 2, 0],
    my_dump: [10, 10, 0.5, 12, null],
    my_service: [2, 1, 2, 3, 1],
  });
  expect((await audit(await sample.context(), { experiment: "buys", add: names })).leaks).toEqual([]);
  expect(server.seen.calls).toBe(3);
});

test("the engagement example finds what its simulation hid, with no leak", async () => {
  const sample = new Sample();
  rmSync(sample.path("featureloom.yaml"));
  await initProject({ dir: sample.root, example: "engagement" });
  const add = ["author_appeal", "reader_like_rate", "like_degrees"];
  const { verdict, warnings } = await sample.evaluate({ experiment: "likes", add });
  expect(verdict).toBe("better");
  expect(warnings.map(({ code }) => code)).not.toContain("leakage");
});
