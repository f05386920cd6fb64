import { statSync } from 'node:fs';

/**
 * Bytecode is safe only on a Node with the same description. V8's own check is too weak to rely on: it accepts what
 * another release of Node with the same V8 has made, and then crashes. Size and time tell apart two binaries of one
 * version, such as a distribution's and the official one.
 */
export function describeThisNode(): Buffer {
  const { versions, platform, arch, execPath, execArgv, env } = process;
  const { size, mtimeMs } = statSync(execPath);
  return Buffer.from(JSON.stringify([versions, platform, arch, size, mtimeMs, execArgv, env.NODE_OPTIONS ?? '']));
}
