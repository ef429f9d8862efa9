import type { Rule } from "./rule.ts";
import type { Diagnosis } from "../../base/findings.ts";

type Important<T> = Omit<T, "severity">;

/** Where several match one line, the first wins. */
const CAUSES: Important<Rule>[] = [
  {
    kind: "container-memory",
    pattern:
      /Container killed by YARN for exceeding (?:\w+ )?memory limits|running (?:\d+B )?beyond (?:the ')?(?:physical|virtual|PHYSICAL|VIRTUAL)'? memory limit|[Ee]xit (?:code is|status:) 137\b|\bOOMKilled\b/,
    cause:
      "A container was killed, as happens when it outgrows its memory. Python and XGBoost count, and live outside the Java heap.",
    remedy: "Raise spark.executor.memoryOverhead, or spark.driver.memoryOverhead if it was the driver's.",
    setting: "spark.executor.memoryOverhead",
  },
  {
    kind: "out-of-memory",
    pattern:
      /\b(?:Spark)?OutOfMemoryError(?::|$)|GC overhead limit exceeded|Not enough memory to build and broadcast/,
    cause: "Java ran out of memory.",
    remedy:
      "Raise spark.executor.memory, or spark.driver.memory for the driver and for local runs. More partitions make each task smaller.",
    setting: "spark.executor.memory",
  },
  {
    kind: "python-memory",
    pattern: /\b_?(?:Array|Arrow)?MemoryError(?::|$)|std::bad_alloc/,
    cause: "Python or a native library ran out of memory.",
    remedy:
      "Hold fewer rows at once, or work on a sample. On a cluster, raise spark.executor.memoryOverhead.",
    setting: "spark.executor.memoryOverhead",
  },
  {
    kind: "result-size",
    pattern: /is bigger than spark\.driver\.maxResultSize|size has exceeded maxResultSize/,
    cause: "More was collected to the driver than it accepts.",
    remedy: "Write the rows out instead of collecting them, or raise spark.driver.maxResultSize.",
    setting: "spark.driver.maxResultSize",
  },
  {
    kind: "python-mismatch",
    pattern: /Python in worker has different version|Cannot run program "[^"]{0,300}python[^"]{0,20}"/,
    cause: "The workers do not have the driver's Python.",
    remedy:
      "Set PYSPARK_PYTHON to the same minor version everywhere, or ship the environment with --archives.",
    setting: "PYSPARK_PYTHON",
  },
  {
    kind: "java-mismatch",
    pattern:
      /UnsupportedClassVersionError|Unsupported class file major version|getSubject is (?:not )?supported|cannot access class sun\.nio\.ch\.DirectBuffer|Unrecognized option: --add-|JAVA_HOME is not set/,
    cause: "Java is missing, or its version does not suit this Spark or one of its jars.",
    remedy: "Set JAVA_HOME, or the target's java_home. Java 17 suits Spark 3.5 and 4.",
    setting: "JAVA_HOME",
  },
  {
    kind: "worker-module",
    pattern: /No module named /,
    within: "task-failure",
    cause: "The workers cannot import a module.",
    remedy:
      "Ship your own modules with spark.submit.pyFiles, and install packages in the Python that the workers use.",
    setting: "spark.submit.pyFiles",
  },
  {
    kind: "driver-module",
    pattern: /Error: No module named /,
    cause: "The driver cannot import a module.",
    remedy:
      "Install it in the driver's Python, or choose another with PYSPARK_DRIVER_PYTHON or the target's python.",
    setting: "PYSPARK_DRIVER_PYTHON",
  },
  {
    kind: "worker-crash",
    pattern: /Python worker exited unexpectedly/,
    cause: "A Python worker died without an exception: it was killed for memory, or crashed in native code.",
    remedy: "Set spark.python.worker.faulthandler.enabled to true to see where.",
    setting: "spark.python.worker.faulthandler.enabled",
  },
  {
    kind: "output-exists",
    pattern:
      /\[PATH_ALREADY_EXISTS\]|AnalysisException: .{0,3}[Pp]ath .{1,1000} already exists|Output directory .{1,1000} already exists/,
    cause: "The output folder exists, perhaps from an earlier run.",
    remedy: "Write elsewhere, for example with another --marker, or delete the folder.",
    setting: "--marker",
  },
  {
    kind: "input-missing",
    pattern: /\[PATH_NOT_FOUND\]|[Pp]ath does not exist: /,
    cause: "An input is not there. A path with a date in it changes every day.",
    remedy: "Check the path, or pass the --marker under which the data was written.",
    setting: "--marker",
  },
  {
    kind: "disk-full",
    pattern: /No space left on device|DiskSpace quota of .{1,1000} is exceeded/,
    cause: "A disk or a quota is full.",
    remedy: "Free some space, or point spark.local.dir at a larger disk.",
    setting: "spark.local.dir",
  },
  {
    kind: "application-killed",
    pattern: /ApplicationMaster: RECEIVED SIGNAL TERM|User application exited with (?:status )?143\b/,
    cause: "YARN stopped the driver: someone killed the application, or its queue or node needed the room.",
    remedy: "Unless you stopped it, ask why with: yarn application -status ID",
    setting: null,
  },
  {
    kind: "no-port",
    pattern: /Service '[^']{1,40}' failed after \d+ retries/,
    cause: "Spark found no port to listen on.",
    remedy: "Raise spark.port.maxRetries. If the host name is not this machine's, set SPARK_LOCAL_IP.",
    setting: "spark.port.maxRetries",
  },
];

export const TASK_FAILURE = "task-failure";

const SYMPTOMS: Important<Rule>[] = [
  {
    kind: "executor-lost",
    pattern: /ExecutorLostFailure|Lost executor \d|FetchFailed|Executor heartbeat timed out/,
    cause: "An executor died or stopped answering, most often for lack of memory.",
    remedy: "Read that executor's own log. If it just ends, raise spark.executor.memoryOverhead.",
    setting: "spark.executor.memoryOverhead",
  },
  {
    kind: TASK_FAILURE,
    pattern:
      /Exception in task \d|Lost task \d(?!.{0,300}TaskKilled \((?:another attempt|Stage finished))|Job aborted due to stage failure|failed \d+ times; aborting job|PythonException|thrown from the Python worker|Error from python worker/,
    cause: "A task raised an exception.",
    remedy: "Fix the code or the rows that it names. If it comes and goes, raise spark.task.maxFailures.",
    setting: "spark.task.maxFailures",
  },
  {
    kind: "application-failed",
    pattern:
      /User application exited with (?:status )?[1-9]|Application \S+ (?:finished with failed status|failed \d+ times)/,
    cause: "The driver failed on the cluster, and its reason is in the cluster's logs.",
    remedy: "Run: yarn logs -applicationId ID | featureloom triage -",
    setting: null,
  },
];

export const IMPORTANT: Rule[] = [...CAUSES, ...SYMPTOMS.map((rule) => ({ ...rule, symptom: true }))].map(
  (rule) => ({ ...rule, severity: "important" }),
);

export const UNKNOWN: Diagnosis = {
  kind: "unknown",
  severity: "important",
  cause: "This error is not one that is known to be harmless.",
  remedy: "Read the log from this line on.",
  setting: null,
};
