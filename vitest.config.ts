import { defineConfig } from "vitest/config";
import { QUICK_ENV } from "./test/quick-java.ts";

const MINUTE = 60_000;

/** Suites that start Spark keep their processes from file to file, so that the files share a driver. */
const withSpark = (name: string, minutes: number, rig?: string) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    globalSetup: ["test/class-archive.ts", ...(rig ? [rig] : [])],
    // A rig is watched as a whole, so it serves one file at a time.
    maxWorkers: rig ? 1 : 2,
    isolate: false,
    env: QUICK_ENV,
    testTimeout: minutes * MINUTE,
    hookTimeout: 20 * MINUTE,
  },
});

export default defineConfig({
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/unit/**/*.test.ts"],
          isolate: false,
          env: { FEATURELOOM_WARM: "0" },
          unstubEnvs: true,
          restoreMocks: true,
          testTimeout: MINUTE,
          hookTimeout: MINUTE,
        },
      },
      {
        test: { name: "pages", include: ["test/pages/*.test.ts"], testTimeout: MINUTE, hookTimeout: MINUTE },
      },
      withSpark("spark", 10),
      withSpark("spark35", 20),
      withSpark("docker", 10, "test/docker/rig/engine.ts"),
      withSpark("lake", 10, "test/lake/rig/servers.ts"),
      withSpark("yarn", 10, "test/yarn/rig/cluster.ts"),
    ],
  },
});
