// What `respite-server` is inside Jest's sandbox: the copy that the environment has loaded outside it.
import type * as Library from '../../index.ts';
import { LIBRARY } from './library-key.ts';

export const {
  Cache,
  ConfigurationError,
  ReplyError,
  RespiteError,
  ValueTooLargeError,
  currentServer,
  startCluster,
  startServer,
} = (globalThis as unknown as { [LIBRARY]: () => typeof Library })[LIBRARY]();
