#!/usr/bin/env node
import { Logger } from './base/logger.ts';
import { Config, findParameter, type Setting } from './engine/config/config.ts';
import { Server } from './server/server.ts';

const settings: Setting[] = [];
for (let i = 2; i < process.argv.length; i += 2) {
  const name = findParameter(process.argv[i].slice(2));
  if (name) settings.push([name, process.argv[i + 1]]);
}
const config = new Config();
config.set(settings);
await new Server({ config, logger: new Logger((line) => process.stdout.write(line)) }).start();
