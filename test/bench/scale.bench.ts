// The flights rows many times over. FEATURELOOM_BENCH_TIMES=2,4 gives a quick try.
import { execa } from "execa";
import { Flights } from "./flights.ts";
import { measure, type Benchmark } from "./measure.ts";

const TIMES = (process.env.FEATURELOOM_BENCH_TIMES ?? "10,100").split(",").map(Number);

export const benchmark: Benchmark = async (report) => {
  const flights = await Flights.copy();
  try {
    const once = await evaluate(flights, 1, "");
    let [baseline, before] = [{ ...once, what: `the rows once (${once.said})` }, 1];
    for (const times of TIMES) {
      const { said, ...measured } = await evaluate(flights, times, "");
      const goal = `at most ${((1.1 * times) / before).toFixed(0)}× the time, within 6 GB`;
      report({ what: `Evaluate ${times}× the rows (${said})`, measured, baseline, goal });
      [baseline, before] = [{ ...measured, said, what: `${times}× the rows` }, times];
    }
    const { said, ...measured } = await evaluate(flights, TIMES[0] ?? 1, "memory_budget: 1m");
    report({
      what: `Evaluate ${TIMES[0]}× the rows past the budget (${said})`,
      measured,
      goal: "AUC within 0.002",
    });
  } finally {
    flights.remove();
  }
};

/** From an empty store. Large sizes take minutes, so each runs once. */
async function evaluate(flights: Flights, times: number, model: string) {
  await flights.repeat(times, "data/repeated.parquet");
  configure(flights, model);
  flights.emptyStore();
  let said = "";
  const work = async () => {
    const runner = flights.cli("evaluate", "delays", "--add", "weather");
    let megabytes = 0;
    const look = async () => {
      const { stdout } = await execa("ps", ["-o", "rss=", "-p", String(runner.pid)], { reject: false });
      megabytes = Math.max(megabytes, Number(stdout) / 1024);
    };
    const timer = setInterval(() => void look(), 1000);
    const { trainedIn, baseline, candidate } = JSON.parse(
      (await runner.finally(() => clearInterval(timer))).stdout,
    );
    const scores = `${baseline.test.auc.toFixed(4)} → ${candidate.test.auc.toFixed(4)}`;
    said = `in ${trainedIn}, AUC ${scores}, runner ${megabytes.toFixed(0)} MB`;
  };
  return { ...(await measure(work, { rounds: 1 })), said };
}

function configure(flights: Flights, model: string): void {
  flights.edit("featureloom.yaml", (text) =>
    text
      .replaceAll("data/flights.csv", "data/repeated.parquet")
      .replace(/type: xgboost\n( +memory_budget.*\n)?/, `type: xgboost\n${model && `      ${model}\n`}`),
  );
}
