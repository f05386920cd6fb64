import type { Release } from '../../src/engine/dialects/releases.ts';
import { type Abilities, abilitiesOf, contentsOf, differences } from '../replication/contents.ts';
import type { Connection, Words } from '../wire/connection.ts';
import { render } from '../wire/value.ts';
import { datasetFor, EXACT_PROBES, laterWritesFor, PROBES } from './dataset.ts';
import { Folder, type Maker, type Medium, sendAll } from './folder.ts';

/** Resolves to the differences that it found. */
type Check = () => Promise<string[]>;

const RESPITE: Maker = { name: 'Respite' };
const LOGS: readonly Medium[] = ['log without a base', 'log with an RDB base'];

/** Carries the dataset between one real release and Respite, with and without `emulate`. */
export class Crossing {
  private readonly emulating: Maker;
  private readonly isValkey: boolean;

  constructor(
    private readonly real: Maker,
    release: Release,
  ) {
    this.emulating = { name: `Respite as ${release}`, flags: ['--emulate', release] };
    this.isValkey = release.startsWith('valkey');
  }

  async checks(): Promise<[title: string, check: Check][]> {
    const { real, emulating } = this;
    const all = await new Folder('RDB file').run(real, abilitiesOf);
    // Unless it emulates Valkey, Respite writes field TTLs in Redis's form.
    const shared = { ...all, fieldExpiry: all.fieldExpiry && !this.isValkey };
    return [
      ...this.route(real, RESPITE, all),
      ...this.route(real, emulating, all),
      ...this.route(RESPITE, real, shared),
      ...this.route(emulating, real, all),
    ];
  }

  private route(from: Maker, to: Maker, abilities: Abilities): [string, Check][] {
    const logs: readonly Medium[] = from === this.real ? [...LOGS, 'log with a base of commands'] : LOGS;
    const title = `${from.name} to ${to.name}`;
    return [
      [`${title}, RDB file and payloads`, () => this.carryFile(from, to, abilities)],
      ...logs.map((log): [string, Check] => [`${title}, ${log}`, () => this.carryLog(from, to, abilities, log)]),
    ];
  }

  private carryFile(from: Maker, to: Maker, abilities: Abilities): Promise<string[]> {
    const folder = new Folder('RDB file');
    return folder.run(from, async (source) => {
      await folder.fill(source, datasetFor(abilities), laterWritesFor(abilities));
      const expected = await this.describe(source, abilities);
      return folder.run(to, async (target) => {
        const loaded = await this.describe(target, abilities);
        await restoreAll(source, target);
        return [loaded, await this.describe(target, abilities)].flatMap((found) => differences(expected, found));
      });
    });
  }

  /** Both load the log, because Redis's own replay changes some figures of consumer groups. */
  private async carryLog(from: Maker, to: Maker, abilities: Abilities, medium: Medium): Promise<string[]> {
    const folder = new Folder(medium);
    const written = await folder.run(from, async (source) => {
      await folder.fill(source, datasetFor(abilities), laterWritesFor(abilities));
      return contentsOf(source, abilities);
    });
    const describe = (server: Connection) => this.describe(server, abilities);
    const [expected, found] = [await folder.run(from, describe), await folder.run(to, describe)];
    return differences(new Map([...expected, ...written]), found);
  }

  private async describe(server: Connection, abilities: Abilities): Promise<Map<string, string>> {
    // Valkey has other encodings and another digest for a hash with field TTLs.
    const exact = abilities.fieldExpiry && !this.isValkey ? EXACT_PROBES : [];
    const digest = abilities.fieldExpiry && this.isValkey ? [] : [['DEBUG', 'DIGEST']];
    const probes: Words[] = [['SELECT', '0'], ...digest, ...PROBES, ...exact];
    const answers = await server.pipeline(probes);
    const contents = await contentsOf(server, abilities);
    for (const [at, words] of probes.entries()) contents.set(words.join(' '), render(answers[at]));
    return contents;
  }
}

async function restoreAll(source: Connection, target: Connection): Promise<void> {
  await source.call('SELECT', '0');
  const functions = await source.call('FUNCTION', 'DUMP');
  const commands: Words[] = [['SELECT', '0'], ['FLUSHDB'], ['FUNCTION', 'RESTORE', functions.text, 'FLUSH']];
  for (const { text: key } of (await source.call('KEYS', '*')).items) {
    const [payload, deadline] = await source.pipeline([
      ['DUMP', key],
      ['PEXPIRETIME', key],
    ]);
    commands.push(['RESTORE', key, deadline.text.replace('-1', '0'), payload.text, 'ABSTTL']);
  }
  await sendAll(target, commands);
}
