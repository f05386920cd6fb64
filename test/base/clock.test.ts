import { expect, test } from 'vitest';
import { Clock } from '../../src/base/clock.ts';

test('advancing rings the alarms that fall due, earliest first', () => {
  const clock = new Clock();
  clock.freeze();
  const rung = [];
  const cancels = [30, 10, 20, 31].map((delay) => clock.at(clock.now() + delay, () => rung.push(delay)));
  cancels[2]();
  clock.advance(30);
  expect(rung).toEqual([10, 30]);
});

test('an alarm rings in real time, and not before its time', async () => {
  const clock = new Clock();
  const time = clock.now() + 5;
  await new Promise((resolve) => clock.at(time, resolve));
  expect(clock.now()).toBeGreaterThanOrEqual(time);
});
