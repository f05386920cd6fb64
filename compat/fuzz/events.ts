import type { Target } from '../servers/target.ts';
import type { Connection } from '../wire/connection.ts';
import type { Value } from '../wire/value.ts';

const PATIENCE_MS = 5000;

/** The lines of a case that listen as an EventListener does. */
export const listeningLines = (classes: string): string[] => [
  `CONFIG SET notify-keyspace-events K${classes}`,
  '@b PSUBSCRIBE __keyspace@*',
];

/** Collects the keyspace events that a server sends during one sequence. */
export class EventListener {
  static async start(target: Target, classes: string): Promise<EventListener> {
    const connection = await target.connect(2);
    await connection.pipeline([
      ['CONFIG', 'SET', 'notify-keyspace-events', `K${classes}`],
      ['PSUBSCRIBE', '__keyspace@*'],
    ]);
    return new EventListener(connection);
  }

  private constructor(private readonly connection: Connection) {}

  /** The messages so far, and then the answer to a PING, which shows that no other is on its way. */
  async drain(): Promise<Value[]> {
    const messages: Value[] = [];
    this.connection.send([['PING']]);
    do {
      await this.connection.arrival(1, PATIENCE_MS);
      messages.push(...this.connection.take(1));
    } while (messages.at(-1)?.items[0]?.text === 'pmessage');
    return messages;
  }
}
