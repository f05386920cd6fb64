import 'respite-server/setup';
import { currentServer, type RespiteServer } from 'respite-server';
import Environment from 'respite-server/jest';
import JsdomEnvironment from 'respite-server/jest-jsdom';
import { test } from 'respite-server/vitest';

export const current: RespiteServer = currentServer();
export class Own extends Environment {}
export class OwnJsdom extends JsdomEnvironment {}

// @ts-expect-error
test('has a typed fixture', ({ server }) => server.missing());
