import type { Socket } from 'node:net';
import type { BufferPool } from '../bytes/buffer-pool.ts';
import type { Client, Link } from '../engine/client.ts';
import type { Engine } from '../engine/engine.ts';
import type { FaultGate } from '../faults/fault-gate.ts';

export type Endpoints = Pick<Link, 'transport' | 'address' | 'localAddress' | 'local' | 'fd'>;

/** What the HTTP port shares with the server's other connections. */
export interface HttpHost {
  readonly engine: Engine;
  readonly buffers: BufferPool;
  readonly outbox: Record<'add' | 'hurry', (connection: { flush(): void }) => void>;
  readonly eviction: { review(client: Client): void };
  readonly faultGate: FaultGate;
  endpointsOf(socket: Socket): Endpoints;
  /** Whether the process is so short of file descriptors that this socket must give its own back. */
  lacksDescriptorFor(socket: Socket): boolean;
}

/** Serves the connections that the server accepts on `http-port`. */
export interface HttpService {
  accept(socket: Socket): void;
  /** Times out every blocked command, and runs those behind it. */
  endWaits(): void;
  close(): void;
}
