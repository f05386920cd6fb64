import { type Bytes, fromArray, fromText } from './bytes.ts';
import { parseReplies, type Reply, unlessError } from './reply.ts';

export type Command = readonly (Bytes | number | bigint)[];

/** The server knows the page's connections by this name, so that the page can leave them out of what it shows. */
export const CLIENT_NAME = 'respite-console';

const OBSERVING = { 'Respite-Observer': 'yes' };
/** A larger reply would make the page unusable. */
const MOST_REPLY_MIB = 32;
const TIMEOUT_MS = 30_000;

async function* chunksOf({ body }: Response): AsyncGenerator<Bytes> {
  const reader = body?.getReader();
  if (!reader) return;
  try {
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) yield fromArray(chunk.value);
  } finally {
    reader.cancel().catch(() => {});
  }
}

async function failureOf(response: Response): Promise<Error> {
  const body: { error?: string } = await response.json().catch(() => ({}));
  return new Error(body.error ?? `The server answered with status ${response.status}.`);
}

/** The page's only way to the server: the REST API, for one token and one database. */
export class Api {
  constructor(
    private readonly token: string,
    readonly db: number,
    private readonly onRefused: () => void,
  ) {}

  on(db: number): Api {
    return new Api(this.token, db, this.onRefused);
  }

  /** Reads as an observer, which leaves no trace in MONITOR, the counters or a key's last use. Errors are among the replies. */
  async tryReads(commands: readonly Command[]): Promise<Reply[]> {
    if (commands.length === 0) return [];
    return this.pipeline(commands, OBSERVING, AbortSignal.timeout(TIMEOUT_MS));
  }

  async reads(commands: readonly Command[]): Promise<Reply[]> {
    return (await this.tryReads(commands)).map(unlessError);
  }

  async read(...command: Command): Promise<Reply> {
    return (await this.reads([command]))[0];
  }

  /** Runs what the user asked for, as any client would. */
  async run(command: Command, signal = AbortSignal.timeout(TIMEOUT_MS)): Promise<Reply> {
    return unlessError((await this.pipeline([command], {}, signal))[0]);
  }

  /** The lines of MONITOR, in batches as they arrive. The first batch says that it has begun. */
  async *monitor(signal: AbortSignal): AsyncGenerator<Bytes[]> {
    const response = await this.post(`/monitor?except=${CLIENT_NAME}`, { headers: OBSERVING, signal });
    let unfinished = '';
    for await (const chunk of chunksOf(response)) {
      const end = chunk.lastIndexOf('\n') + 1;
      const lines = end === 0 ? [] : (unfinished + chunk.slice(0, end)).split('\n');
      unfinished = end === 0 ? unfinished + chunk : chunk.slice(end);
      yield lines.filter((line) => /^data: \d/.test(line)).map((line) => line.slice('data: '.length));
    }
  }

  private async pipeline(commands: readonly Command[], more: Record<string, string>, signal: AbortSignal) {
    const body = JSON.stringify(commands.map((words) => words.map((word) => btoa(String(word)))));
    const headers = { 'Respite-Encoding': 'base64', 'Upstash-Response-Format': 'resp2', ...more };
    let replies = '';
    for await (const chunk of chunksOf(await this.post(`/pipeline?db=${this.db}`, { body, headers, signal }))) {
      replies += chunk;
      if (replies.length > MOST_REPLY_MIB * 2 ** 20) throw new Error(`The reply is over ${MOST_REPLY_MIB} MiB long.`);
    }
    return parseReplies(replies);
  }

  private async post(path: string, init: { body?: string; headers: Record<string, string>; signal: AbortSignal }) {
    const headers = {
      ...init.headers,
      'Respite-Client-Name': CLIENT_NAME,
      Authorization: `Bearer ${fromText(this.token)}`,
    };
    const response = await fetch(path, { ...init, method: 'POST', headers }).catch(() => {
      throw new Error('The server did not answer.');
    });
    if (response.status === 401) this.onRefused();
    if (!response.ok) throw await failureOf(response);
    return response;
  }
}
