/** For Java that lives for seconds and sees a few rows: no optimising compiler, and no checking of Spark's classes. */
export const QUICK_JAVA = [
  "-XX:TieredStopAtLevel=1",
  "-XX:+UnlockDiagnosticVMOptions",
  "-XX:-BytecodeVerificationRemote",
].join(" ");
