import { ReplyError } from '../base/errors.ts';
import { monotonicMs } from '../base/timers.ts';
import type { Call } from '../engine/call.ts';
import type { Command } from '../engine/command.ts';
import type { Engine } from '../engine/engine.ts';
import { runsAny } from '../engine/gates.ts';
import type { InfoFields } from '../engine/info.ts';

const PROGRESS_EVERY_MS = 5000;

export const loadingError = (): ReplyError => new ReplyError('LOADING Redis is loading the dataset in memory');

/** A service for whoever loads data: clients get LOADING, and INFO and the log show the progress. */
export class Loading {
  /** `background` is a load during which the old data is still served. */
  mode: 'foreground' | 'background' | undefined = undefined;
  private totalBytes = 0;
  private loadedBytes = 0;
  private startSecond = 0;
  private startedAt = 0;
  private loggedAt = 0;

  constructor(private readonly engine: Engine) {}

  get active(): boolean {
    return this.mode !== undefined;
  }

  /** `totalBytes` is 0 if it is not known. A second call starts the figures afresh. */
  begin(totalBytes = 0, mode: 'foreground' | 'background' = 'foreground'): void {
    this.mode = mode;
    this.totalBytes = totalBytes;
    this.loadedBytes = 0;
    this.startSecond = Math.floor(this.engine.clock.now() / 1000);
    this.startedAt = monotonicMs();
    this.loggedAt = this.startedAt;
    this.engine.gates.set('loading', (call) => this.gate(call));
    this.engine.holdExpiry('loading', true);
  }

  /** That many more bytes have been loaded. */
  advance(bytes: number): void {
    this.loadedBytes += bytes;
    if (!this.active || monotonicMs() - this.loggedAt < PROGRESS_EVERY_MS) return;
    this.loggedAt = monotonicMs();
    const share = this.totalBytes > 0 ? ` of ${this.totalBytes} (${Math.floor(this.percentage)}%)` : '';
    this.engine.logger.notice(`Loading: ${this.loadedBytes} bytes${share}`);
  }

  end(): void {
    this.mode = undefined;
    this.engine.gates.set('loading', undefined);
    this.engine.holdExpiry('loading', false);
  }

  infoFields(): InfoFields {
    const flags = { loading: Number(this.mode === 'foreground'), async_loading: Number(this.mode === 'background') };
    if (!this.active) return flags;
    const { totalBytes, loadedBytes } = this;
    const seconds = (monotonicMs() - this.startedAt) / 1000;
    return {
      ...flags,
      loading_start_time: this.startSecond,
      loading_total_bytes: totalBytes,
      loading_loaded_bytes: loadedBytes,
      loading_loaded_perc: this.percentage.toFixed(2),
      loading_eta_seconds: Math.ceil((seconds * Math.max(0, totalBytes - loadedBytes)) / (loadedBytes + 1)),
    };
  }

  private get percentage(): number {
    return this.totalBytes === 0 ? 0 : Math.min(100, (100 * this.loadedBytes) / this.totalBytes);
  }

  private gate(call: Call): undefined {
    if (runsAny(call, (command) => this.refuses(command))) throw loadingError();
  }

  private refuses(command: Command): boolean {
    return this.mode === 'background' ? command.has('no_async_loading') : !command.has('loading');
  }
}
