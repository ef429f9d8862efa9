export class Tally {
  private passed = 0;
  private failed = 0;

  record(name: string, error?: unknown) {
    if (error === undefined) this.passed++;
    else this.failed++;
    console.log(`  ${error === undefined ? "✓" : "✗"} ${name}`);
    if (error !== undefined)
      console.log(String(error instanceof Error ? error.stack : error).replace(/^/gm, "      "));
  }

  /** Prints the closing line, and returns the exit code. */
  finish() {
    console.log(`${this.passed} passed, ${this.failed} failed`);
    return this.failed === 0 && this.passed > 0 ? 0 : 1;
  }
}
