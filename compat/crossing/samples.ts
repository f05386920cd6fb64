import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { abilitiesOf } from '../replication/contents.ts';
import { datasetFor, laterWritesFor } from './dataset.ts';
import { Folder, type Maker } from './folder.ts';

/** Keeps an RDB file and an append-only folder that a server has written, and prints its digest of each. */
export async function keepSamples(maker: Maker, target: string): Promise<void> {
  for (const isLog of [false, true]) {
    const folder = new Folder(isLog ? 'log with an RDB base' : 'RDB file');
    const name = maker.name + (isLog ? '-aof' : '.rdb');
    const digest = await folder.run(maker, async (server) => {
      const abilities = await abilitiesOf(server);
      await folder.fill(server, datasetFor(abilities), isLog ? laterWritesFor(abilities) : []);
      return server.call('DEBUG', 'DIGEST');
    });
    rmSync(join(target, name), { recursive: true, force: true });
    cpSync(join(folder.path, isLog ? 'appendonlydir' : 'dump.rdb'), join(target, name), { recursive: true });
    console.log(`${name} has the digest ${digest.text}`);
  }
}
