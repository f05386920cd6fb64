import { ReplyError } from '../base/errors.ts';
import type { Slice } from '../bytes/slice.ts';
import type { Command } from '../engine/command.ts';
import type { Engine } from '../engine/engine.ts';
import type { InfoFields } from '../engine/info.ts';
import { humanBytes } from '../engine/memory-gauge.ts';
import { Pause } from '../engine/pause.ts';
import type { Args } from '../resp/args.ts';
import { declaredFlags, type ScriptFlag } from './flags.ts';
import { FunctionRegistry } from './function-registry.ts';
import { ScriptCache } from './script-cache.ts';
import { ScriptRunner } from './script-runner.ts';

/** What the script that a request names declares. Undefined too if the request will fail: its handler says why. */
function flagsOfRequest(engine: Engine, { name }: Command, args: Args): readonly ScriptFlag[] | undefined {
  if (name.startsWith('fcall')) return engine.service(FunctionRegistry).find(args.at(1).toString())?.flags;
  if (name.startsWith('evalsha')) return engine.service(ScriptCache).find(args.at(1))?.flags;
  return name.startsWith('eval') ? flagsOfSource(args.at(1)) : undefined;
}

function flagsOfSource(source: Slice): ScriptFlag[] | undefined {
  try {
    return declaredFlags(source, true);
  } catch (error) {
    if (error instanceof ReplyError) return undefined;
    throw error;
  }
}

function memoryFigures(scripts: ScriptCache, functions: FunctionRegistry): InfoFields {
  const [scriptsLua, functionsLua] = [scripts, functions].map(({ holder }) => holder.current?.usedBytes ?? 0);
  const librarySources = functions.sources().reduce((sum, source) => sum + source.length, 0);
  return {
    used_memory_lua: scriptsLua,
    used_memory_vm_eval: scriptsLua,
    used_memory_lua_human: humanBytes(scriptsLua),
    used_memory_scripts_eval: scripts.sourceBytes,
    number_of_cached_scripts: scripts.size,
    number_of_functions: functions.functionCount,
    number_of_libraries: functions.list().length,
    used_memory_vm_functions: functionsLua,
    used_memory_vm_total: scriptsLua + functionsLua,
    used_memory_vm_total_human: humanBytes(scriptsLua + functionsLua),
    used_memory_functions: librarySources,
    used_memory_scripts: scripts.sourceBytes + librarySources,
    used_memory_scripts_human: humanBytes(scripts.sourceBytes + librarySources),
  };
}

export function installScripting(engine: Engine): void {
  const scripts = engine.service(ScriptCache);
  engine.service(ScriptRunner).install();
  engine.info.add('Memory', () => memoryFigures(scripts, engine.service(FunctionRegistry)));
  engine.info.add('Stats', () => ({ evicted_scripts: scripts.evictions }));
  engine.hooks.statsReset.add(() => {
    scripts.evictions = 0;
  });
  engine.service(Pause).judgeWrite = ({ command, args }) => {
    const flags = flagsOfRequest(engine, command, args);
    return flags && !flags.includes('no-writes');
  };
}
