import { fork } from 'node:child_process';
import { once } from 'node:events';
import { Command } from 'commander';
import { freePorts, HOST, withServer } from '../../compat/servers/programs.ts';
import { median, rounded } from '../support/comparison.ts';
import { type HttpLoad, loadHttp } from '../support/http-load.ts';
import { numberBetween } from '../support/options.ts';
import { report } from '../support/report.ts';

interface Options {
  readonly clients: number;
  readonly seconds: number;
  readonly rounds: number;
  readonly json?: boolean;
}

interface Shape {
  readonly name: string;
  /** How many pairs of SET and GET a request has. */
  readonly pairs: number;
  readonly ahead: number;
}

/** Upstash's client pipelines commands within a request, and HTTP/1.1 can pipeline the requests themselves. */
const SHAPES: readonly Shape[] = [
  { name: '/pipeline of 2 commands', pairs: 1, ahead: 1 },
  { name: '/pipeline of 10 commands', pairs: 5, ahead: 1 },
  { name: '/pipeline of 2 commands, 16 requests ahead', pairs: 1, ahead: 16 },
];

const TOKEN = 'a-token-for-the-benchmark';
const VALUE = 'x'.repeat(32);
const DIFFERENT_REQUESTS = 1000;
const WARM_UP_SECONDS = 1;

/** It asks for base64, as Upstash's client does. */
function requestOf(commands: readonly string[][]): string {
  const body = JSON.stringify(commands);
  const headers = [
    `Host: ${HOST}`,
    `Authorization: Bearer ${TOKEN}`,
    'Upstash-Encoding: base64',
    'Content-Type: application/json',
    `Content-Length: ${body.length}`,
  ];
  return `POST /pipeline HTTP/1.1\r\n${headers.join('\r\n')}\r\n\r\n${body}`;
}

function loadOf({ pairs, ahead }: Shape, clients: number): HttpLoad {
  const keysOf = (request: number): string[] => Array.from({ length: pairs }, (_, i) => `key:${request}:${i}`);
  const setAndGet = (key: string): string[][] => [
    ['set', key, VALUE],
    ['get', key],
  ];
  const requests = Array.from({ length: DIFFERENT_REQUESTS }, (_, i) => requestOf(keysOf(i).flatMap(setAndGet)));
  const reply = JSON.stringify(keysOf(0).flatMap(() => [{ result: 'OK' }, { result: btoa(VALUE) }]));
  return { requests, reply, clients, ahead };
}

async function withBareServer<Result>(reply: string, work: (port: number) => Promise<Result>): Promise<Result> {
  const child = fork(new URL('../contenders/bare-http.js', import.meta.url), [reply], { execArgv: [] });
  try {
    const [port] = await once(child, 'message');
    return await work(port);
  } finally {
    child.kill();
  }
}

/** The two servers take turns, so that a busy moment of the machine hits both. */
async function compare(ports: readonly [ours: number, bare: number], load: HttpLoad, { seconds, rounds }: Options) {
  for (const port of ports) await loadHttp(port, load, WARM_UP_SECONDS);
  const ours: number[] = [];
  const bare: number[] = [];
  while (ours.length < rounds) {
    ours.push(await loadHttp(ports[0], load, seconds));
    bare.push(await loadHttp(ports[1], load, seconds));
  }
  const ratios = ours.map((rate, round) => rate / bare[round]);
  return { respite: rounded(median(ours)), bare: rounded(median(bare)), ratio: rounded(median(ratios)) };
}

async function measure(options: Options): Promise<void> {
  const [httpPort] = await freePorts(1);
  const rows = await withServer({ flags: ['--http-port', String(httpPort), '--http-token', TOKEN] }, async () => {
    const measured = [];
    for (const shape of SHAPES) {
      const load = loadOf(shape, options.clients);
      const rates = await withBareServer(load.reply, (port) => compare([httpPort, port], load, options));
      measured.push({ requests: shape.name, ...rates });
    }
    return measured;
  });
  const headings = {
    requests: 'Requests a second',
    respite: 'Respite',
    bare: 'node:http',
    ratio: 'Respite ÷ node:http',
  };
  report(rows, headings, options.json);
}

export const workload = new Command('rest')
  .description('Pipelined REST requests, beside a bare node:http server that sends a fixed reply.')
  .option('--clients <n>', 'connections', numberBetween(1, 1000), 50)
  .option('--seconds <n>', 'of each run', numberBetween(0.1, 600, { whole: false }), 3)
  .option('--rounds <n>', 'runs, of which the median is shown', numberBetween(1, 99), 3)
  .option('--json', 'print JSON in place of a table')
  .action(measure);
