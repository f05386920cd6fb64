import { type RunningServer, withServer } from '../../compat/servers/programs.ts';
import { type ComparisonOptions, comparePrograms, comparison, type Figures, secondsOf } from '../support/comparison.ts';
import { flood, N } from '../support/flood.ts';
import { longestPauseMs, residentBytes } from '../support/gauges.ts';
import { numberBetween } from '../support/options.ts';
import { verify, type Words } from '../support/sockets.ts';

type Options = ComparisonOptions & { readonly members: number };

interface Kind {
  readonly type: string;
  readonly add: Words;
  readonly size: string;
}

const MEMBER = `member:${N}`;
const KINDS: readonly Kind[] = [
  { type: 'list', add: ['RPUSH', 'large', MEMBER], size: 'LLEN' },
  { type: 'hash', add: ['HSET', 'large', MEMBER, 'value'], size: 'HLEN' },
  { type: 'set', add: ['SADD', 'large', MEMBER], size: 'SCARD' },
  { type: 'sorted set', add: ['ZADD', 'large', N, MEMBER], size: 'ZCARD' },
  { type: 'stream', add: ['XADD', 'large', '*', 'field', MEMBER], size: 'XLEN' },
];

async function grow(server: RunningServer, { type, add, size }: Kind, count: number): Promise<Figures> {
  const { port } = server;
  const empty = residentBytes(server);
  let pause = 0;
  const seconds = await secondsOf(async () => {
    pause = await longestPauseMs(port, () => flood(port, { step: [add], count }));
  });
  await verify(port, [size, 'large'], count);
  return {
    [`${type}: members added a second`]: count / seconds,
    [`${type}: resident bytes a member`]: (residentBytes(server) - empty) / count,
    [`${type}: longest pause (ms)`]: pause,
  };
}

async function measure(program: string | undefined, members: number): Promise<Figures> {
  const figures: Figures = {};
  for (const kind of KINDS) {
    Object.assign(figures, await withServer({ program }, (server) => grow(server, kind, members)));
  }
  return figures;
}

export const workload = comparison('large-collections', 'One collection of each type, grown a member at a time.')
  .option('--members <n>', 'members of each', numberBetween(1, 50_000_000), 5_000_000)
  .action((options: Options) => comparePrograms(options, (program) => measure(program, options.members)));
