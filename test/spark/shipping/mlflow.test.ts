import { readdirSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { startProgram } from "../../../runner/base/system/processes.ts";
import { bundle } from "../../../runner/operations/bundle.ts";
import { MLFLOW_CLIENT, MLFLOW_VERSION } from "../../../runner/operations/tracking.ts";
import { sitePackages } from "../../../runner/spark/toolchain/environment.ts";
import { toolPython } from "../../../runner/spark/toolchain/tools.ts";
import { codes, csv, Shop, testVisits } from "../models/shop.ts";
import { readColumns } from "../sample.ts";
import { Production } from "./production.ts";

async function freePort() {
  const server = createServer();
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

async function startServer(port: number, folder: string) {
  const python = await toolPython("MLflow-server", [`mlflow==${MLFLOW_VERSION}`], {});
  const stores = ["--backend-store-uri", "sqlite:///runs.db", "--artifacts-destination", "artifacts"];
  const server = startProgram(
    {
      argv: [
        python,
        "-m",
        "mlflow",
        "server",
        "--host",
        "127.0.0.1",
        "--port",
        String(port),
        "--workers",
        "1",
        ...stores,
      ],
      cwd: folder,
      env: { MLFLOW_DISABLE_TELEMETRY: "true", MLFLOW_SERVER_ENABLE_JOB_EXECUTION: "false" },
    },
    { tethered: true },
  );
  for (const stream of [server.stdout, server.stderr]) stream.resume();
  onTestFinished(() => server.killTree());
  await vi.waitFor(() => fetch(`http://127.0.0.1:${port}/health`), { timeout: 240_000, interval: 500 });
}

test("runs and a bundle reach MLflow, also those from while it was down", async () => {
  const [production, port] = [new Production(), await freePort()];
  const uri = `http://127.0.0.1:${port}`;
  const shop = new Shop({ top: { vars: { port }, tracking: { mlflow: "http://127.0.0.1:%(port)s" } } });
  const early = await shop.evaluate({ drop: ["price"] });
  expect([early.verdict, codes(early)]).toEqual(["worse", expect.arrayContaining(["not-tracked"])]);

  await startServer(port, production.root);
  const trained = await shop.train();
  const bundled = await bundle(await shop.context(), { experiment: "buys", out: production.path("model") });
  expect([...codes(trained), ...codes(bundled)]).not.toContain("not-tracked");
  expect(readdirSync(shop.path(".featureloom/tracking"))).toEqual([]);

  production.write("new.csv", csv(testVisits.slice(0, 20), ["price", "shop"]));
  const client = path.dirname(path.dirname(await toolPython("MLflow", MLFLOW_CLIENT, {})));
  const found = await production.run(
    production.path("model", bundled.wheel),
    `
    import os
    os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
    import mlflow, pandas

    mlflow.set_tracking_uri("${uri}")
    runs = mlflow.search_runs(experiment_names=["buys"], order_by=["start_time"], output_format="list")
    found["runs"] = [{"status": it.info.status, **it.data.to_dictionary()} for it in runs]
    found["report"] = mlflow.artifacts.load_text(f"runs:/{runs[0].info.run_id}/report.md")
    model = mlflow.pyfunc.load_model(f"runs:/{runs[-1].info.run_id}/model")
    found["scores"] = model.predict(pandas.read_csv("new.csv", float_precision="round_trip"))["score"].tolist()`,
    { more: [sitePackages({ folder: client })] },
  );
  expect(found.runs).toMatchObject([
    {
      status: "FINISHED",
      tags: { "featureloom.run": early.run, "featureloom.verdict": "worse" },
      params: { features: '["shop"]', "model.max_depth": "2" },
      metrics: { test_auc: early.candidate?.test.auc, delta_high: early.delta?.high },
    },
    { tags: { "mlflow.runName": "train buys" }, metrics: { test_auc: trained.baseline.test.auc } },
    { tags: { "featureloom.trained_by": trained.run } },
  ]);
  expect(found.report).toContain("Worse: dropping price");
  expect(found.scores).toEqual((await readColumns(trained.predictions)).baseline?.slice(0, 20));
});
