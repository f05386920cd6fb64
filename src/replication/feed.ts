import type { Client } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import { type LoggedCommand, TO_REPLICAS } from '../engine/write-log.ts';
import { Args } from '../resp/args.ts';
import { OutputBuffer, type OutputSink } from '../resp/output-buffer.ts';
import { History } from './history.ts';

const ARRAY = '*'.charCodeAt(0);
const MULTI = '*1\r\n$5\r\nMULTI\r\n';
const EXEC = '*1\r\n$4\r\nEXEC\r\n';

export function encodeRequest(output: OutputBuffer, { words, count }: Args): void {
  output.header(ARRAY, count);
  for (let i = 0; i < count; i++) output.bulk(words[i]);
}

/** A service that turns a primary's write log into the replication stream. */
export class Feed implements OutputSink {
  private readonly history: History;
  private readonly output = new OutputBuffer();
  /** Where the stream stood after each client's latest write. */
  private offsets = new WeakMap<Client, number>();
  private unitHasWritten = false;
  private stopListening: (() => void)[] = [];

  constructor(private readonly engine: Engine) {
    this.history = engine.service(History);
  }

  get running(): boolean {
    return this.stopListening.length > 0;
  }

  start(): void {
    if (this.running) return;
    this.stopListening = [
      this.engine.log.subscribe((commands) => this.addUnit(commands)),
      this.engine.hooks.unitEnded.add((client) => this.noteOffset(client)),
    ];
  }

  stop(): void {
    for (const stop of this.stopListening.splice(0)) stop();
    this.offsets = new WeakMap();
  }

  /** A replica that has come this far has all of the client's writes. */
  offsetOf(client: Client): number {
    return this.offsets.get(client) ?? 0;
  }

  /** Adds a command that concerns no database. */
  signal(...words: string[]): void {
    if (!this.running) return;
    encodeRequest(this.output, Args.from(words));
    this.output.drain(this);
  }

  write(bytes: Buffer, length: number): void {
    this.history.append(bytes, 0, length);
  }

  private addUnit(unit: readonly LoggedCommand[]): void {
    const { output, history } = this;
    if (!unit.some(isForReplicas)) return;
    if (unit.length > 1) output.text(MULTI);
    for (const command of unit) {
      if (!isForReplicas(command)) continue;
      if (command.db !== history.db) encodeRequest(output, Args.from(['SELECT', command.db]));
      history.db = command.db;
      encodeRequest(output, command.args);
    }
    if (unit.length > 1) output.text(EXEC);
    output.drain(this);
    this.unitHasWritten = true;
  }

  private noteOffset(client: Client | undefined): void {
    if (client && this.unitHasWritten) this.offsets.set(client, this.history.offset);
    this.unitHasWritten = false;
  }
}

const isForReplicas = ({ targets }: LoggedCommand): boolean => (targets & TO_REPLICAS) !== 0;
