import type { Command } from "commander";
import { Failure } from "../../base/errors.ts";
import { describeDrivers, stayingDrivers } from "../../spark/staying/drivers.ts";
import { settingsFromEnvironment } from "../../spark/targets/preferences.ts";
import { diagnoseTarget } from "../../spark/targets/readiness.ts";
import { describeChoices } from "../../spark/toolchain/diagnosis.ts";
import { perform, projectCommand, projectIfAny, type ProjectOptions } from "../action.ts";

export function doctorCommand(): Command {
  return projectCommand(
    "doctor",
    "Say which Python, Java and Spark are used, and why, and which drivers are running. Installs nothing.",
  ).action((options: ProjectOptions) =>
    perform(options, async ({ output }) => {
      const diagnosis = await diagnoseTarget(await projectIfAny(options), settingsFromEnvironment());
      const drivers = await stayingDrivers();
      const found = `${describeChoices(diagnosis)}\n${describeDrivers(drivers)}`;
      // What is merely not installed yet is no fault: the first run installs it.
      const faults = diagnosis.problems.filter(({ code }) => code !== "not-installed");
      if (faults[0]) {
        output.note(found);
        throw new Failure(faults[0].code, faults.map(({ message }) => message).join("\n"));
      }
      const ready = diagnosis.problems.length === 0;
      const closing = ready ? ["Ready."] : diagnosis.problems.map(({ message }) => message);
      output.result({ ready, ...diagnosis, drivers }, () => [found, "", ...closing].join("\n"));
    }),
  );
}
