import { expect, test } from 'vitest';
import { ratioChart } from '../../bench/support/chart.ts';
import { flood, KEY, N } from '../../bench/support/flood.ts';
import { verify } from '../../bench/support/sockets.ts';
import { startTestServer } from '../support/test-server.ts';

test('a flood ends once every step has been answered, whatever the replies', async () => {
  const { port, call } = await startTestServer();
  const step = [
    ['GET', KEY],
    ['SET', KEY, `a-${N}`],
    ['GET', KEY],
    ['DECR', 'steps'],
  ];
  await flood(port, { step, count: 1234 });
  expect(await call('MGET', 'steps', 'key:000000001233')).toEqual(['-1234', 'a-000000001233']);
  await expect(verify(port, ['DBSIZE'], 1234)).rejects.toThrow('DBSIZE gave 1235 in place of 1234');
});

test('an error reply fails a flood', async () => {
  const { port } = await startTestServer();
  await expect(flood(port, { step: [['LPUSH', KEY]], count: 10 })).rejects.toThrow('LPUSH failed: ERR wrong number');
});

test("a chart's bars are as long as their ratios", () => {
  const svg = ratioChart('a < b', [
    { label: 'get', ratio: 2 },
    { label: 'set', ratio: 0.5 },
  ]);
  expect(svg.match(/(?<=y="\d+" width=")\d+/g)).toEqual(['400', '100']);
  expect(svg).toContain('<title>a &#60; b</title>');
});
