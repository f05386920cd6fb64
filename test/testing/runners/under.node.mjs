import { test } from 'node:test';
import * as respite from 'respite-server';
import scenario from './scenario.cjs';

test('real timers', () => scenario(respite));

test('mock timers', ({ mock }) => {
  mock.timers.enable();
  return scenario(respite);
});
