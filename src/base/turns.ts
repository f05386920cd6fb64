/** Runs the tasks of one name one after another, in the order of the calls. */
export class Turns {
  private readonly last = new Map<string, Promise<unknown>>();

  take<Result>(name: string, task: () => Promise<Result>): Promise<Result> {
    const result = this.last.get(name)?.then(task) ?? task();
    const release = (): void => {
      if (this.last.get(name) === turn) this.last.delete(name);
    };
    const turn = result.then(release, release);
    this.last.set(name, turn);
    return result;
  }

  /** Resolves once the tasks that were given so far are over. */
  async drained(): Promise<void> {
    await Promise.all(this.last.values());
  }
}

/** Runs tasks one after another. A task never starts inside `run`, and one that fails does not stop the next. */
export class TaskQueue {
  private readonly turns = new Turns();

  run<Result>(task: () => Result | Promise<Result>): Promise<Result> {
    return this.turns.take('', () => Promise.resolve().then(task));
  }

  /** Resolves once the tasks that were given so far are over, even if they failed. */
  drained(): Promise<void> {
    return this.turns.drained();
  }
}
