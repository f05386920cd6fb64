import { ReplyError } from '../../base/errors.ts';
import { AccessControl } from '../../engine/acl/access-control.ts';
import { bytesOfText } from '../../engine/config/encoding.ts';
import { rewriteFile } from '../../engine/config/file/rewrite.ts';
import { systemMessageOf } from '../../engine/config/system-message.ts';
import { command } from '../../engine/definition.ts';
import { ADMIN, ON_ALL_NODES } from './flags.ts';

export const configRewrite = command({
  name: 'CONFIG REWRITE',
  summary: 'Writes the current parameters into the file that the server started from.',
  since: '2.8.0',
  flags: ADMIN,
  tips: ON_ALL_NODES,
  run({ engine, reply }) {
    const { config, logger } = engine;
    if (config.file === undefined) throw new ReplyError('ERR The server is running without a config file');
    try {
      engine.service(AccessControl).users.declareInConfig();
      rewriteFile(config, config.file);
    } catch (error) {
      logger.warning(`CONFIG REWRITE failed: ${systemMessageOf(error)}`);
      throw new ReplyError(`ERR Rewriting config file: ${bytesOfText(systemMessageOf(error))}`);
    }
    logger.notice(`CONFIG REWRITE updated ${config.file}`);
    reply.ok();
  },
});
