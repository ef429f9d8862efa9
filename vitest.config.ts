import { defineConfig } from "vitest/config";

const MINUTE = 60_000;

/** Suites that start Spark run one file at a time in one process, so that they can share a driver. */
const withSpark = (name: string, minutes: number, rig?: string) => ({
  test: {
    name,
    include: [`test/${name}/**/*.test.ts`],
    globalSetup: rig,
    fileParallelism: false,
    isolate: false,
    // On a few rows, Java's optimising compiler costs more than it saves.
    env: { JAVA_TOOL_OPTIONS: "-XX:TieredStopAtLevel=1" },
    testTimeout: minutes * MINUTE,
    hookTimeout: 20 * MINUTE,
  },
});

export default defineConfig({
  test: {
    projects: [
      {
        test: { name: "unit", include: ["test/unit/**/*.test.ts"], testTimeout: MINUTE, hookTimeout: MINUTE },
      },
      withSpark("spark", 10),
      withSpark("docker", 10, "test/docker/rig/engine.ts"),
      withSpark("yarn", 10, "test/yarn/rig/cluster.ts"),
    ],
  },
});
