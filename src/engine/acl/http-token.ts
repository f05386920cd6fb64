import { loadCrypto } from '../../base/built-ins.ts';
import type { Engine } from '../engine.ts';

const RANDOM_BYTES = 24;

/** The token of the HTTP port. One that the server makes up is no parameter, so CONFIG REWRITE cannot write it. */
export class HttpToken {
  /** An embedded server hands it on when it restarts. */
  madeUp: string | undefined = undefined;

  constructor(private readonly engine: Engine) {}

  /** Whether the operator chose it. */
  get isGiven(): boolean {
    return this.engine.config.values['http-token'] !== '';
  }

  get value(): string {
    if (this.isGiven) return this.engine.config.values['http-token'];
    this.madeUp ??= loadCrypto().randomBytes(RANDOM_BYTES).toString('hex');
    return this.madeUp;
  }
}
