import { python, Sample } from "../spark/sample.ts";
import { startSearchServer } from "../spark/authoring/search-server.ts";
import { measure, type Benchmark } from "./measure.ts";

const KEYS = 8000;
const THREADS = 16;
const LATENCY_MS = 20;

/** Timed at the server, from the first request to the last reply. */
export const benchmark: Benchmark = async (report) => {
  const rows = Array.from({ length: KEYS }, (_, n) => `query ${n},1,${n % 2},0`);
  const sample = new Sample({
    files: { "visits.csv": ["query,day,paid,refund", ...rows, "query 0,3,1,0"].join("\n") },
  });
  let connections = 0;
  const measured = await measure(async (round) => {
    const { url, seen, close } = await startSearchServer(LATENCY_MS);
    const service = `featureloom.Service("${url}", threads=${THREADS}, rate=None, keep_as="${round}")`;
    const body = `return featureloom.analyze(raw_data, "query", ${service})`;
    sample.write("features/f.py", python(`def tokens(raw_data: DataFrame):\n    ${body}`));
    await sample.extract("tokens").finally(close);
    if (seen.calls !== KEYS) throw new Error(`The server got ${seen.calls} calls for ${KEYS} keys.`);
    connections = Math.max(connections, seen.connections);
    return (seen.last - seen.first) / 1000;
  }).finally(() => sample.session.close());
  report({
    what: `http_map, ${KEYS} calls of ${LATENCY_MS} ms on ${THREADS} threads and ${connections} connections`,
    measured,
    baseline: {
      what: "what the threads allow",
      seconds: (KEYS * LATENCY_MS) / THREADS / 1000,
      peakMegabytes: 0,
    },
    goal: "at most 1.25×",
  });
};
