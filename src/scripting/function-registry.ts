/** The libraries whose functions FCALL can run. */
export class FunctionRegistry {
  /** Sources by name. */
  readonly libraries = new Map<string, string>();

  flush(): void {
    this.libraries.clear();
  }
}
