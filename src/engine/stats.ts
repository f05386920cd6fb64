/** A script can invent error codes without end. */
const MAX_ERROR_CODES = 128;

/** What has passed over one connection. */
export class ClientTraffic {
  inputBytes = 0;
  outputBytes = 0;
  reads = 0;
  commands = 0;
  /** How often at least one whole request was found in its input, and how many requests that made in all. */
  pipelines = 0;
  pipelinedRequests = 0;
}

/** The commands that entered the slow log. */
export class SlowTotals {
  count = 0;
  sumMs = 0;
  longestMs = 0;

  add(milliseconds: number): void {
    this.count++;
    this.sumMs += milliseconds;
    this.longestMs = Math.max(this.longestMs, milliseconds);
  }
}

/** The server's counters since its start or the last CONFIG RESETSTAT. */
export class Stats {
  commands = 0;
  connectionsReceived = 0;
  connectionsRejected = 0;
  reads = 0;
  writes = 0;
  inputBytes = 0;
  outputBytes = 0;
  /** How often a client's input was searched for requests. `ClientTraffic` explains the next two. */
  inputPasses = 0;
  pipelines = 0;
  pipelinedRequests = 0;
  readonly slow = new SlowTotals();
  queryLimitDisconnections = 0;
  outputLimitDisconnections = 0;
  evictedClients = 0;
  /** How often active expiry ran out of its time budget. */
  expiryBudgetsSpent = 0;
  errorReplies = 0;
  readonly errorsByCode = new Map<string, number>();

  countError(message: string): void {
    this.errorReplies++;
    const code = /^([!-~]{1,31}) /.exec(message)?.[1] ?? 'ERR';
    const count = this.errorsByCode.get(code);
    if (count !== undefined || this.errorsByCode.size < MAX_ERROR_CODES) this.errorsByCode.set(code, (count ?? 0) + 1);
  }
}
