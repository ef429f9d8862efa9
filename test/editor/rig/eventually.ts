import { setTimeout } from "node:timers/promises";

/** Long enough for Spark to start on a busy machine. Only a failing test waits this long. */
export const PATIENCE = Number(process.env.EDITOR_TEST_PATIENCE ?? 360) * 1000;

/** Tries `check` until it stops throwing. */
export async function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(250);
    }
  }
}
