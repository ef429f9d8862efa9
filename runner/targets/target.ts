import type { Launch } from "../system/processes.ts";
import type { SetupOptions } from "../toolchain/cache.ts";

export interface DriverLaunch {
  launch: Launch;
  /** Called once the process has ended, with the end of its log, to remove whatever may outlive it. */
  release: (log: string, warn: (message: string) => void) => Promise<void>;
}

/** A place where Spark runs. It decides how the driver starts, how files reach it and how it is stopped. */
export interface Target {
  /** A running driver serves a project for as long as this stays the same. */
  key: string;
  driver(options: SetupOptions): Promise<DriverLaunch>;
}
