const scenario = require('./scenario.cjs');

afterEach(() => jest.useRealTimers().resetModules());

test('real timers', () => scenario(require('respite-server')));

test('timers faked after the import', () => {
  const respite = require('respite-server');
  jest.useFakeTimers({ now: 0 });
  return scenario(respite);
});

test('timers faked before the import', () => {
  jest.useFakeTimers({ now: 0 });
  return scenario(require('respite-server'));
});
