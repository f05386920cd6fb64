import { freePorts } from '../servers/programs.ts';
import { runRedis } from '../servers/redis.ts';
import { Connection } from '../wire/connection.ts';
import { render } from '../wire/value.ts';
import { byNode, HOST, NODES, type Rig, until } from './rig.ts';

async function startNode(program: string) {
  const [port, busPort] = await freePorts(2);
  const child = await runRedis(program, {
    port: String(port),
    'cluster-enabled': 'yes',
    'cluster-port': String(busPort),
    'cluster-node-timeout': '1000',
    'repl-diskless-sync-delay': '0',
    'repl-ping-replica-period': '1',
  });
  const connection = await Connection.open({ host: HOST, port });
  const call = async (...words: (string | number)[]) => {
    const reply = await connection.call(...words.map(String));
    if (reply.type === 'error') throw new Error(`${words.join(' ')}: ${reply.text}`);
    return reply;
  };
  return { port, busPort, child, call, id: (await call('CLUSTER', 'MYID')).text };
}

/** A real Redis Cluster on loopback, which ends with this process. */
export async function redisRig(program: string): Promise<Rig> {
  const nodes: Awaited<ReturnType<typeof startNode>>[] = [];
  for (const _ of NODES) nodes.push(await startNode(program));
  const { a, b, a2, b2 } = byNode(nodes);
  const allSay = (question: string, answer: (text: string) => boolean) =>
    until(`CLUSTER ${question} to settle`, async () =>
      (await Promise.all(nodes.map(({ call }) => call('CLUSTER', question)))).map(render).every(answer),
    );
  await a.call('CLUSTER', 'ADDSLOTSRANGE', 0, 8191);
  await b.call('CLUSTER', 'ADDSLOTSRANGE', 8192, 16383);
  for (const { port, busPort } of [b, a2, b2]) await a.call('CLUSTER', 'MEET', HOST, port, busPort);
  await allSay('NODES', (text) => nodes.every(({ id }) => text.includes(id)));
  await a2.call('CLUSTER', 'REPLICATE', a.id);
  await b2.call('CLUSTER', 'REPLICATE', b.id);
  await allSay('SLOTS', (text) => nodes.every(({ id }) => text.includes(id)));
  await allSay('INFO', (text) => text.includes('cluster_state:ok'));
  let moving = 0;
  return {
    ports: byNode(nodes.map(({ port }) => port)),
    async beginMove(slot) {
      moving = slot;
      await b.call('CLUSTER', 'SETSLOT', slot, 'IMPORTING', a.id);
      await a.call('CLUSTER', 'SETSLOT', slot, 'MIGRATING', b.id);
    },
    moveKey: async (key) => void (await a.call('MIGRATE', HOST, b.port, key, 0, 5000)),
    async finishMove() {
      const { items } = await a.call('CLUSTER', 'GETKEYSINSLOT', moving, 1000);
      for (const { text } of items) await this.moveKey(text);
      for (const { call } of [b, a]) await call('CLUSTER', 'SETSLOT', moving, 'NODE', b.id);
    },
    async loseShard() {
      for (const { child } of [b, b2]) child.kill('SIGKILL');
    },
  };
}
