import { nextTurn } from '../../base/timers.ts';

/**
 * Keeps commands in the order of their calls while a client connects. Tests written for ioredis-mock subscribe with a
 * new client and publish with another, without waiting in between. ioredis would queue the first command until its
 * handshake is over, and the second would overtake it.
 *
 * A handshake in memory needs only microtasks. So the commands of all the server's clients wait here until the event
 * loop turns, and no longer: a handshake that a fault delays must not stop the others.
 */
export class CallOrder {
  private held: (() => void)[] | undefined = undefined;

  get holding(): boolean {
    return this.held !== undefined;
  }

  holdForThisTurn(): void {
    if (this.held) return;
    const held: (() => void)[] = [];
    this.held = held;
    void nextTurn().then(() => {
      this.held = undefined;
      for (const send of held) send();
    });
  }

  /** Only while `holding`. */
  add(send: () => void): void {
    this.held?.push(send);
  }
}
