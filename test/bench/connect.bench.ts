// The warm loop over Spark Connect, with the server and S3 on this machine, against the local one.
import assert from "node:assert/strict";
import { appendFileSync } from "node:fs";
import { startServers } from "../lake/rig/servers.ts";
import { awsVariables, TOKEN } from "../lake/rig/settings.ts";
import { Flights } from "./flights.ts";
import { measure, type Benchmark } from "./measure.ts";

const IMPORT = "from pyspark.sql import functions as F\n";
const WARMING_ROUNDS = 7;

export const benchmark: Benchmark = async (report) => {
  const flights = await Flights.copy();
  const { rig, stop } = await startServers({ isQuick: false, hides: [flights.root] });
  try {
    const url = `sc://localhost:${rig.connect}`;
    const remote = {
      type: "connect",
      url,
      token: TOKEN,
      store: "s3a://lake/store",
      environment: awsVariables(rig),
    };
    appendFileSync(flights.path("featureloom.yaml"), `targets: ${JSON.stringify({ remote })}\n`);
    flights.edit("features/weather.py", (text) =>
      text.replace(/^( +return )(.+)$/m, '$1($2).withColumn("visib", F.col("visib") + 0)').concat(IMPORT),
    );
    let edits = 0;
    const edit = () =>
      flights.edit("features/weather.py", (text) => text.replace(/\+ \d+\)/, `+ ${++edits})`));
    const loop = async (target: string) => {
      const evaluate = async () => {
        const { stdout } = await flights.warm("evaluate", "delays", "--add", "weather", "--target", target);
        assert.match(stdout, /"verdict":"better"/);
        assert.match(stdout, /"name":"weather","cached":false/);
      };
      await measure(evaluate, { rounds: WARMING_ROUNDS, prepare: edit });
      const { seconds } = await measure(evaluate, { rounds: 7, prepare: edit });
      await flights.cli("stop");
      return { seconds, peakMegabytes: 0 };
    };
    const baseline = { what: "the local target", ...(await loop("local")) };
    report({
      what: "Edit weather and run evaluate over Spark Connect",
      measured: await loop("remote"),
      baseline,
      goal: "2×",
    });
  } finally {
    await flights.cli("stop");
    await stop();
    flights.remove();
  }
};
