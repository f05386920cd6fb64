import { messageOf, ReplyError } from '../../base/errors.ts';
import type { DebugAction } from '../../engine/definition.ts';
import type { Engine } from '../../engine/engine.ts';
import { AppendOnlyLog } from '../../persistence/aof/append-only-log.ts';
import { AofFolder } from '../../persistence/aof/folder.ts';
import { AofLoader } from '../../persistence/aof/loader.ts';
import { Loading, loadingError } from '../../persistence/loading.ts';
import { FunctionRegistry } from '../../scripting/function-registry.ts';

/** The commands run inside DEBUG's own unit, so they must be kept from the log and from expiry here. */
function reload(engine: Engine): void {
  const { keyspace, log } = engine;
  const { expiryMode } = keyspace.state;
  const { targets } = log;
  engine.service(AppendOnlyLog).sync();
  const { dataFiles, path } = new AofFolder(engine);
  if (dataFiles.length === 0) throw new Error(`There is no append-only file in ${path}`);
  const loader = new AofLoader(engine, dataFiles);
  keyspace.adopt(keyspace.createSibling());
  engine.service(FunctionRegistry).load([], 'flush');
  keyspace.state.expiryMode = 'ignore';
  log.targets = 0;
  try {
    loader.loadSync();
  } finally {
    keyspace.state.expiryMode = expiryMode;
    log.targets = targets;
  }
}

export const loadAof: DebugAction = {
  name: 'LOADAOF',
  summary: 'Replaces the data with what the append-only file holds.',
  run({ engine, log, reply }) {
    if (engine.service(Loading).active) throw loadingError();
    try {
      reload(engine);
    } catch (error) {
      engine.logger.warning(messageOf(error));
      throw new ReplyError('ERR Error trying to load the AOF files, check server logs.');
    } finally {
      log.skip();
    }
    engine.logger.notice('Append Only File loaded by DEBUG LOADAOF');
    reply.ok();
  },
};
