import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Clock } from '../../src/base/clock.ts';
import { Random } from '../../src/base/random.ts';
import { Config } from '../../src/engine/config/config.ts';
import { MODULES_SINCE } from '../../src/engine/dialects/dialect.ts';
import { dialectOf, type Release } from '../../src/engine/dialects/releases.ts';
import { Server } from '../../src/server/server.ts';
import type { Connection } from '../wire/connection.ts';
import type { Value } from '../wire/value.ts';
import { twoRoundTrips } from './round-trips.ts';
import { Target } from './target.ts';

const HOST = '127.0.0.1';
/** How often Redis reclaims expired keys by default. After a shorter sleep they expire on access. */
const EXPIRY_PERIOD_MS = 100;
const CLOCK_STEP_MS = 10;

/** Only vector sets are built into the server. Redis's image adds the other modules. */
const builtInModules = (release: Release | 'none'): string =>
  dialectOf(release).has(MODULES_SINCE) ? 'vectorset' : 'none';

/** Respite in this process. Its clock moves only when a case sleeps or waits, so a slow machine changes no reply. */
export class RespiteTarget extends Target {
  /** By default it has the modules that the release's reference server has. */
  static async start(release: Release | 'none' = 'none', modules = builtInModules(release)): Promise<RespiteTarget> {
    const config = new Config(release);
    config.set([
      ['port', '0'],
      ['bind', HOST],
      ['save', ''],
      ['dir', mkdtempSync(join(tmpdir(), 'respite-compat-'))],
      ['modules', modules],
      ['enable-debug-command', 'yes'],
    ]);
    const clock = new Clock();
    clock.freeze();
    const server = Server.create({ config, clock, random: new Random(1), freePorts: ['port'] });
    const { dir } = config.values;
    void server.stopped.then(() => rmSync(dir, { recursive: true, force: true }));
    await server.start();
    return new RespiteTarget(server);
  }

  private constructor(private readonly server: Server) {
    super({ host: HOST, port: server.port });
  }

  override async sleep(milliseconds: number): Promise<void> {
    const { clock, upkeep } = this.server.engine;
    clock.advance(milliseconds);
    if (milliseconds >= EXPIRY_PERIOD_MS) upkeep.expireAll();
    await this.settle();
  }

  /** A reply that does not come at once waits for a timeout or an expiry, so time passes until it comes. */
  override async nextReply(connection: Connection, patienceMs: number): Promise<Value> {
    const giveUpAt = performance.now() + patienceMs;
    while (!(await connection.arrival(1, 2)) && performance.now() < giveUpAt) {
      await twoRoundTrips();
      if (!(await connection.arrival(1, 1))) this.server.engine.clock.advance(CLOCK_STEP_MS);
    }
    return connection.take(1)[0];
  }

  override async reset(): Promise<void> {
    await super.reset();
    this.server.engine.clock.set(Date.now());
  }

  override async stop(): Promise<void> {
    await super.stop();
    await this.server.stop();
  }
}
