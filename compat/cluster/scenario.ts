import { readFileSync } from 'node:fs';
import { splitWords } from '../../src/base/quoting.ts';
import { Connection, PATIENCE_MS } from '../wire/connection.ts';
import { render } from '../wire/value.ts';
import { HOST, NODES, type NodeName, type Rig, until } from './rig.ts';

/** What real Redis answered: each line of the scenario that has a reply, followed by that. */
export const RECORDING = new URL('recorded.txt', import.meta.url);

class Player {
  readonly connections = new Map<string, Connection>();
  /** Ports and ids differ from run to run, so replies show the node's name in their place. */
  private readonly names = new Map<string, string>();

  constructor(private readonly rig: Rig) {}

  async learnNames(): Promise<void> {
    for (const name of NODES) {
      const { text: id } = await (await this.connect(name)).call('CLUSTER', 'MYID');
      this.names.set(id, `<id of ${name}>`).set(`:${this.rig.ports[name]}`, `:<port of ${name}>`);
    }
  }

  async play([subject, ...words]: string[]): Promise<string | undefined> {
    if (subject === '!') return void (await this.act(words));
    const connection = await this.connect(subject);
    if (words[0] === 'send') return void connection.send([words.slice(1)]);
    if (words[0] !== 'read') connection.send([words]);
    await connection.arrival(1, PATIENCE_MS);
    return [...this.names].reduce((text, [given, name]) => text.replaceAll(given, name), render(connection.take(1)[0]));
  }

  private act([action, ...words]: string[]): Promise<void> {
    if (action === 'begin-move') return this.rig.beginMove(Number(words[0]));
    if (action === 'move-key') return this.rig.moveKey(words[0]);
    if (action === 'finish-move') return this.rig.finishMove();
    if (action === 'lose-shard') return this.rig.loseShard();
    if (action !== 'until') throw new Error(`the scenario has an unknown action: ${action}`);
    return until(words.join(' '), async () => `${await this.play(words.slice(0, -2))}`.includes(`${words.at(-1)}`));
  }

  private async connect(name: string): Promise<Connection> {
    const port = this.rig.ports[name.split(':')[0] as NodeName];
    const connection = this.connections.get(name) ?? (await Connection.open({ host: HOST, port }));
    this.connections.set(name, connection);
    return connection;
  }
}

/** Returns a transcript in the form of the recording. */
export async function playScenario(rig: Rig): Promise<string> {
  const lines = readFileSync(new URL('scenario.txt', import.meta.url), 'latin1').split('\n');
  const player = new Player(rig);
  let transcript = '';
  try {
    await player.learnNames();
    for (const line of lines.filter((each) => /^[^#]/.test(each))) {
      const reply = await player.play(splitWords(line) ?? []);
      if (reply !== undefined) transcript += `${line}\n    ${reply}\n`;
    }
  } finally {
    for (const connection of player.connections.values()) connection.close();
  }
  return transcript;
}
