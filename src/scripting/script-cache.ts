/** The scripts that EVALSHA can run. */
export class ScriptCache {
  /** Sources by SHA-1. */
  readonly scripts = new Map<string, string>();

  flush(): void {
    this.scripts.clear();
  }
}
