import { currentServer, type RespiteServer, type RunnerOptions } from 'respite-server';

import Environment = require('respite-server/jest');
import JsdomEnvironment = require('respite-server/jest-jsdom');

export const server: RespiteServer = currentServer();
export const options: RunnerOptions = { resetEachTest: true, redirect: ['redis:6379'], maxmemory: '1mb' };
// @ts-expect-error
export const wrong: RunnerOptions = { redirect: 6379 };

export class Own extends Environment {
  override async setup(): Promise<void> {
    await super.setup();
    // @ts-expect-error
    this.missing();
  }
}
export class OwnJsdom extends JsdomEnvironment {}
