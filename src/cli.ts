#!/usr/bin/env node
import { createRequire } from 'node:module';
import type * as Client from './cli/client/client.ts';
import { loadProgram } from './loader/program-cache.ts';

// Built as CommonJS, beside the bundles of cli/program.ts and cli/client/client.ts. Neither needs the other.
const args = process.argv.slice(2);

async function runClient(words: readonly string[]): Promise<void> {
  const client: typeof Client = createRequire(__filename)('./client.cjs');
  process.exitCode = await client.runClient(words, process);
}

if (args[0] === 'cli') void runClient(args.slice(1));
else if (args[0] === 'help' && args[1] === 'cli') void runClient(['--help']);
else void loadProgram(__dirname).program.main(args);
