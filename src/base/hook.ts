/** A list of listeners. A feature listens only while it has work to do, so an unused one costs commands nothing. */
export class Hook<Args extends unknown[]> {
  // Replaced, never changed in place: a listener may add or remove listeners while the hook runs.
  private listeners: readonly ((...args: Args) => void)[] = [];

  get active(): boolean {
    return this.listeners.length > 0;
  }

  /** Returns a function that removes the listener. */
  add(listener: (...args: Args) => void): () => void {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  run(...args: Args): void {
    const listeners = this.listeners;
    for (let i = 0; i < listeners.length; i++) listeners[i](...args);
  }
}
