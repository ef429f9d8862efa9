// What the audit adds to the warm loop on the flights.
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { evaluate } from "../../runner/operations/evaluate.ts";
import { openProject } from "../../runner/project/file/project.ts";
import { Session } from "../../runner/spark/session.ts";
import { Flights } from "./flights.ts";
import { measure, median, type Benchmark } from "./measure.ts";

const WARM_UP = 3;
const ROUNDS = 7;

const HEADER = "from pyspark.sql import DataFrame, functions as F\nimport featureloom\n";
const IDEAS = {
  "weather, a join": (round: number) => `
    hourly = featureloom.dataset("weather").select("origin", "time_hour", "precip", "visib", "wind_speed")
    return raw_data.join(hourly, ["origin", "time_hour"], "left").withColumn("visib", F.col("visib") + ${round})`,
  "a plain expression": (round: number) => `return F.col("minute") + ${round}`,
};

export const benchmark: Benchmark = async (report) => {
  const [flights, session] = [await Flights.copy(), new Session()];
  try {
    for (const [what, body] of Object.entries(IDEAS)) {
      const audits: number[] = [];
      const save = async (round: number) => {
        const code = `${HEADER}def idea(raw_data: DataFrame):\n    ${body(round).trim()}\n`;
        writeFileSync(flights.path("features/idea.py"), code);
        let started: number | undefined;
        const onEvent = (event: { message: string }) => {
          if (event.message === "Auditing idea") started ??= performance.now();
        };
        const context = { project: await openProject(flights.root), session, onEvent };
        const { leaks, audit } = await evaluate(context, { experiment: "delays", add: ["idea"] });
        assert.deepEqual([audit.features, leaks], [["idea"], []]);
        // The audit comes last.
        audits.push(started === undefined ? 0 : (performance.now() - started) / 1000);
      };
      for (let round = 0; round < WARM_UP; round++) await save(ROUNDS + round);
      const whole = await measure(save, { rounds: ROUNDS });
      report({
        what: `The audit of ${what}`,
        measured: { seconds: median(audits.slice(WARM_UP)), peakMegabytes: 0 },
        baseline: { what: "the whole evaluate", ...whole },
        goal: "at most 1 s, and nothing for a plain expression",
      });
    }
  } finally {
    await session.close();
    flights.remove();
  }
};
