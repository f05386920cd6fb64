import { ReplyError } from '../../base/errors.ts';
import type { Call } from '../../engine/call.ts';
import { SettingError } from '../../engine/config/config.ts';
import { command } from '../../engine/definition.ts';
import { SETTINGS, type SettingName } from '../../search/settings.ts';
import { expectArguments } from './arguments.ts';
import { LATEST_DIALECT } from './querying.ts';

const NAMES = Object.keys(SETTINGS) as SettingName[];

function get({ args, engine, reply }: Call): void {
  const wanted = args.text().toUpperCase();
  const names = NAMES.filter((name) => wanted === '*' || wanted === name);
  reply.nestedMap(names.length);
  for (const name of names) {
    reply.nestedMapEntry();
    reply.status(name);
    reply.bulk(engine.config.format(SETTINGS[name]));
  }
}

function set(call: Call): void {
  const { args, engine, reply } = call;
  const name = args.acceptOneOf(NAMES);
  if (!name) throw new ReplyError('Invalid option');
  expectArguments(call, 1, 1);
  const value = args.text();
  if (name === 'DEFAULT_DIALECT' && Number(value) > LATEST_DIALECT) {
    throw new ReplyError(`Default dialect version cannot be higher than ${LATEST_DIALECT}`);
  }
  try {
    engine.config.set([[SETTINGS[name], value]]);
  } catch (error) {
    throw error instanceof SettingError ? new ReplyError(`Invalid value for ${name}: ${error.message}`) : error;
  }
  reply.ok();
}

export const config = command({
  name: 'FT.CONFIG',
  summary: 'Reads or sets a `search-` parameter under its older name.',
  since: '1.0.0',
  flags: ['readonly'],
  categories: ['admin', 'search'],
  syntax: 'action option [value]',
  arity: -1,
  run(call) {
    expectArguments(call, 2);
    if (call.args.accept('GET')) get(call);
    else if (call.args.accept('SET')) set(call);
    else throw new ReplyError('No such configuration action');
  },
});
