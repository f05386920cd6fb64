import { commonSettings, NODE_OWN } from '../embedded/cluster-options.ts';
import { EMBEDDED_DEFAULTS } from '../embedded/embedded-node.ts';
import { CLUSTER_DEFAULTS, CLUSTER_SETTINGS, SINGLE_SERVER_ONLY } from './cluster.ts';
import type { Page } from './help.ts';

const SAVE = ['save', 'rules', 'When to save.'] as const;
const EMULATE = ['emulate', 'release', 'Such as redis-7.4 or valkey-9.1.'] as const;
const REQUIREPASS = ['requirepass', 'password', 'Makes clients log in.'] as const;

export const SERVER_PAGE: Page = {
  usage: [
    'respite [redis.conf] [flags]',
    'respite run [flags] -- <command...>  Runs a command beside a server.',
    'respite cluster [flags]              Runs a local Redis Cluster.',
    'respite cli [flags] [command...]     A client, like redis-cli.',
    'respite help [run | cluster | cli | all]',
  ],
  summary: 'A Redis-compatible server. It takes the file and the flags of redis-server.',
  ownFlags: [['-v, --version', 'Prints the version.']],
  common: [
    ['port', 'port', 'The TCP port.'],
    ['http-port', 'port', 'For the REST API and the console.'],
    ['bind', 'address...', 'Where to listen.'],
    REQUIREPASS,
    ['appendonly', 'yes|no', 'Keeps an AOF.'],
    SAVE,
    EMULATE,
  ],
  examples: [
    'respite --port 6380 --maxmemory 100mb --maxmemory-policy allkeys-lru',
    'respite --line-port 7171 --sized-port 9000',
    'respite run -- npm test',
  ],
};

const RUN_PORT = 'The TCP port; 0 picks a free one.';
const RUN_HTTP_PORT = 'Opens the REST API, and sets UPSTASH_REDIS_REST_URL and its kind; 0 picks a free port.';
const CLUSTER_PORT = 'The first port; 0 picks free ones.';

export const RUN_PAGE: Page = {
  usage: ['respite run [flags] -- <command...>'],
  summary:
    "Starts a throwaway server, runs the command with the server's address in\nREDIS_URL, REDIS_HOST and REDIS_PORT, and exits with its status.",
  ownFlags: [['--seed <file>', 'Data to start with: commands or an RDB file.']],
  common: [['port', 'port', RUN_PORT], ['bind', 'address...', 'Where to listen.'], REQUIREPASS, SAVE, EMULATE],
  examples: [
    'respite run -- npm test',
    'respite run --http-port 0 -- npm run dev',
    'respite run --enable-control-command yes -- pytest',
  ],
  meanings: { port: RUN_PORT, 'http-port': RUN_HTTP_PORT },
  defaults: EMBEDDED_DEFAULTS,
  without: [...SINGLE_SERVER_ONLY, 'shutdown-on-sigint', 'shutdown-on-sigterm'],
};

export const CLUSTER_PAGE: Page = {
  usage: ['respite cluster [flags]'],
  summary: 'Runs a Redis Cluster in one process, for development and tests. Parameters\napply to every node.',
  ownFlags: [
    ['--shards <count>', `How many primaries share the slots. (default: ${CLUSTER_DEFAULTS.shards})`],
    ['--replicas <count>', `How many replicas each has. (default: ${CLUSTER_DEFAULTS.replicas})`],
  ],
  common: [['port', 'port', CLUSTER_PORT], ['bind', 'address...', 'Where to listen.'], REQUIREPASS, SAVE, EMULATE],
  examples: ['respite cluster', 'respite cluster --shards 3 --replicas 1 --port 30001'],
  meanings: { port: CLUSTER_PORT },
  defaults: [...EMBEDDED_DEFAULTS, ...commonSettings([]), ...CLUSTER_SETTINGS],
  without: [...SINGLE_SERVER_ONLY, ...NODE_OWN],
};
