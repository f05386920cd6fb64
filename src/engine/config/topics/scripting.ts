import { count, HIDDEN, IMMUTABLE, inValkey, memory, PROTECTED, parameter, yesNo } from '../parameter.ts';

export const scripting = {
  'busy-reply-threshold': parameter(count, '5000', 'Milliseconds after which a running script makes others get BUSY.', {
    alias: 'lua-time-limit',
  }),
  'lua-memory-limit': parameter(memory(2 ** 24, 2 ** 31), '1gb', 'The most memory of a Lua interpreter.'),
  'lua-enable-deprecated-api': parameter(yesNo, 'no', 'Whether scripts get getfenv, setfenv and newproxy.', {
    ...IMMUTABLE,
    ...HIDDEN,
    names: { 'lua-enable-insecure-api': { valkey: '8.1.0' } },
    variants: inValkey(PROTECTED),
  }),
};
