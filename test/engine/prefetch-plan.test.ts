import { expect, test } from 'vitest';
import { Args } from '../../src/resp/args.ts';
import { startTestServer } from '../support/test-server.ts';

test.each([
  ['GET k', ['k']],
  ['MSET a 1 b 2', ['a', 'b']],
  ['BLPOP a b 0', ['a', 'b']],
  ['EVALSHA sha 2 a b argument', ['a', 'b']],
  ['HSET k f v', ['k'], 'f'],
  ['HINCRBY k f 1', ['k'], 'f'],
  ['SISMEMBER k m', ['k'], 'm'],
  ['ZADD k 1 m', ['k'], 'm'],
  ['GEOADD k 1 2 m', ['k'], 'm'],
  ['LPUSH k element', ['k']],
])('the syntax shows what %s looks up', async (request, keys, member) => {
  const { engine } = await startTestServer();
  const words = request.split(' ');
  const args = Args.from(words);
  const plan = engine.commands.find(args).prefetchPlan;
  const range = words.slice(plan.firstKey, plan.lastKeyOf(args) + 1);
  expect(range.filter((_, at) => at % plan.keyStep === 0)).toEqual(keys);
  expect(plan.member === 0 ? undefined : words[plan.member]).toBe(member);
});
