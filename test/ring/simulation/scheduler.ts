/** A tick that a promise callback asks for runs only after all other promise callbacks. */
const promisesRun = () => new Promise((resolve) => process.nextTick(resolve));

/** Simulated time. Timers and answers happen in the caller's process, which can pause; the nodes carry on meanwhile. */
export class Scheduler {
  now = 0;
  /** Sorted with the next event last. */
  events = [];
  pausedUntil = 0;

  /** `kind` is `timer`, `answer` or `remote`. Events of the same time keep their order. */
  at(time, kind, task) {
    const event = { time, kind, task };
    const { events } = this;
    let index = events.length;
    for (; index > 0 && events[index - 1].time <= time; index--) events[index] = events[index - 1];
    events[index] = event;
    return event;
  }

  /** As in Node, the timers that came due run before the sockets are read again. */
  pause(ms) {
    this.pausedUntil = this.now + ms;
  }

  /** Runs for `ms`, or until `isOver`. */
  async run(ms, isOver = () => false) {
    const { events } = this;
    const end = Math.max(this.now, this.pausedUntil + 1) + ms;
    await null;
    await promisesRun();
    while (events.length > 0 && events.at(-1).time <= end) {
      if (isOver()) return;
      const event = events.pop();
      if (!event.task) continue;
      this.now = event.time;
      if (event.kind !== 'remote' && this.now < this.pausedUntil) {
        const time = this.pausedUntil + (event.kind === 'answer' ? 0.5 : 0);
        this.at(time, event.kind, () => event.task?.());
        continue;
      }
      event.task();
      const next = events.at(-1);
      const sameRead = event.kind === 'answer' && next?.kind === 'answer' && next.time === this.now;
      if (event.kind !== 'remote' && !sameRead) await promisesRun();
    }
    this.now = end;
  }
}
