import { splitWords } from '../../src/base/quoting.ts';

/** Words and input are latin1, one character a byte. */
export interface Case {
  readonly args: readonly string[];
  readonly input?: string;
  readonly env?: Readonly<Record<string, string>>;
  /** Commands that another client sends once there is output. The last one closes the connection under test. */
  readonly meanwhile?: readonly string[];
  /** Standard error gives the reason in a TLS library's words, so only its presence is compared. */
  readonly ownReason?: boolean;
  /** Why `respite cli` answers differently, on purpose. */
  readonly differs?: string;
}

/** Each case starts with this data. The user `ann` has the password `p@ss`. */
export const SEED = [
  'FLUSHALL',
  'SET text hello',
  String.raw`SET binary "a\x00\x01\a\b\x0b\x0c\x1b\x7f\xff\xc3\xa9\\/\r\n\t"`,
  String.raw`SET "odd \xff\n" 'say "hi"'`,
  'RPUSH list a b c d e f g h i j k',
  'HSET hash name Ann city "" age 30',
  'SADD set 1 2 3',
  'ZADD ranks 1.5 a inf b -0 c 1e100 d',
  'XADD stream 1-1 a 1 b 2',
  'XADD stream 2-1 c 3',
  'ACL SETUSER ann reset on >p@ss ~text +@all',
];

const lua = (body: string): string => `eval "redis.setresp(3) return ${body}" 0`;
const of = (line: string, more: Omit<Case, 'args'> = {}): Case => ({ args: splitWords(line) as string[], ...more });

const STYLES = ['--raw', '--no-raw', '--csv', '--json', '--quoted-json'];
const REPLIES = [
  ...[
    'ping',
    'get text',
    'get binary',
    'get none',
    'echo ""',
    'incrby n -9223372036854775808',
    'incr text',
    'lpop text',
  ],
  ...['lrange list 0 -1', 'lrange none 0 -1', 'lpop none 2', 'mget text none binary', 'hgetall hash', 'hgetall none'],
  ...['smembers set', 'smembers none', 'zrange ranks 0 -1 withscores', 'zscore ranks b', 'xrange stream - +'],
  ...['xread streams stream 0', 'info cluster', 'latency graph none', 'unsubscribe a b', 'punsubscribe', 'subscribe'],
  ...['double', 'null', 'set', 'map', 'verbatim', 'true', 'false', 'push'].map((type) => `debug protocol ${type}`),
  lua("{{}, {{err='ERR x'}, false, {ok='fine'}}, {1,2,3,4,5,6,7,8,9,{map={a={1,{2,3}}}}}}"),
  lua('{{map={a={1}}}, {map={a={{1,2}}}}, {map={a={map={b=1}}}}, {map={[1]={set={x=true}}}}, {map={a={}}}}'),
  lua("{{map={[{1,2}]=true}}, {map={[true]={double=0.1}}}, {verbatim_string={format='txt', string='a\\\\nb'}}}"),
];

const LINES = [
  'ping\n\n  \n\t\nping',
  'get text\r\nget none\r\n',
  String.raw`echo "a\x41\xzz\n\q\"" ${'\n'}echo 'it\'s \n'${'\n'}echo a"b c"${'\n'}echo ""${'\n'}echo \x41`,
  'echo "open\necho \'open\necho "a"b\nping\n',
  'set k \xff\xc3\xa9\nget k\nstrlen k\n',
  '3 incr n\n0 ping\n-1 ping\n3\n2x ping\n',
  '# no comment\nnope\nget\nping\n',
  'ping\nQUIT\nping\n',
  'exit now\nping\n',
  ':set nohints\nclear\nping\n',
  'multi\nset a 1\nincr text\nlrange list 0 1\nexec\nmulti\nping\ndiscard\n',
  'select 2\nget text\nreset\nget text\n',
  'subscribe a b\npsubscribe c*\nping\nget text\nunsubscribe b\nunsubscribe\npunsubscribe\nget text\n',
  'ssubscribe a\nsunsubscribe a\nget text\n',
  'auth ann wrong\nauth ann p@ss\nacl whoami\nget binary\n',
  'select 2\nset a 1\nclient kill skipme no user default\nping\nget a\n',
];

const FLAGS = [
  ...['-e ping', '-e nope', '-e --no-raw incr text', '-e --json incr text', '-e -r 2 incr text', '-e subscribe'],
  ...['-r 3 incr n', '-r 0 ping', '-r 2 -i 0.01 ping', '-r 2 quit', 'quit', 'exit', '2 ping', 'shutdown never'],
  ...['-d , -D ; -r 2 lrange list 0 2', '-3 -d , hgetall hash', '-D "" get binary', '-D ; --no-raw ping', '-D ; nope'],
  ...['--json hgetall hash', '--json --raw hgetall hash', '--raw --no-raw ping', 'echo -n', 'echo --raw', 'echo "a b"'],
  ...['echo \'"a\\x41"\'', '--quoted-input echo \'"a\\x41\\xff"\'', 'echo "\\xc3\\xa9"', '-c get text'],
  ...['-n 1 get text', '-n 99 get text', '-n 99 --scan', '--name me client getname', '--name "a b" ping'],
  ...['--user ann -a p@ss acl whoami', '--user ann --pass p@ss --no-auth-warning get binary', '--user ann acl whoami'],
  ...['--user ann -a wrong acl whoami', '--user ann -a wrong --scan', '-a none ping'],
  ...[
    '-u redis://127.0.0.1:PORT/1 get text',
    '-u redis://127.0.0.1:PORT/1 -n 0 get text',
    '-u http://127.0.0.1:PORT ping',
  ],
  ...['-u redis://ann:p%40ss@127.0.0.1:PORT acl whoami', '-s none.sock ping', '-s none.sock --scan'],
  ...['--scan --pattern text', '--scan --pattern odd* --no-raw', '--scan --pattern odd* --json', '--scan --count 0'],
  ...['--scan --pattern none --count 1', '--scan --quoted-pattern \'"odd \\xff*"\'', '--eval none.lua'],
  ...['--eval words.lua a b , c , d', '--no-raw --eval words.lua', '--no-raw --eval words.lua , c'],
  ...[
    '--bogus',
    '-n',
    '-p 65536 ping',
    '-t soon ping',
    '-2 -3 ping',
    '-x -X a ping',
    '-c -s none.sock ping',
    '-X a echo b',
  ],
  ...['--raw', '--no-raw', '--json'].map((style) => `${style} -3 --show-pushes yes debug protocol push`),
];

const PUBLISH = [String.raw`PUBLISH a "one\xff"`, 'SPUBLISH a two', 'CLIENT KILL TYPE pubsub'];

const TLS = '-p TLS_PORT --tls';
const IDENTITY = '--cert client.crt --key client.key';
const TRUSTING = `${TLS} ${IDENTITY} --cacert authority.crt`;
const OVER_TLS = [
  ...['get binary', '-3 --no-raw hgetall hash', '-e nope', '--sni cache.test ping', '--scan --pattern text'].map(
    (line) => of(`${TRUSTING} ${line}`),
  ),
  of(`${TLS} ${IDENTITY} --insecure ping`),
  of(`-u rediss://ann:p%40ss@127.0.0.1:TLS_PORT ${IDENTITY} --cacert authority.crt acl whoami`),
  of(TRUSTING, { input: 'incr n\nget text\n' }),
  of(`${TRUSTING} --pipe`, { input: 'set a 1\nping\n' }),
  of(`${TRUSTING} subscribe a`, { meanwhile: PUBLISH }),
  ...[
    `${TLS} ${IDENTITY}`,
    `${TLS} ${IDENTITY} --cacert stranger.crt`,
    `${TLS} ${IDENTITY} --cacert none.crt`,
    `${TLS} --cacert authority.crt`,
    `${TLS} --cacert authority.crt --cert client.crt`,
    `${TLS} --cacert authority.crt --cert client.crt --key stranger.key`,
    '-p TLS_PORT',
  ].map((line) => of(`${line} ping`, { ownReason: true })),
];

/** Redis's client has the faults that these name. */
const DIFFERENCES = [
  of('-3 debug protocol bignum', { differs: 'redis-cli cannot print a big number' }),
  of('-3 debug protocol attrib', { differs: 'redis-cli cannot read attributes' }),
  of('--quoted-json echo \'say "hi"\'', { differs: 'redis-cli writes a double quote as invalid JSON' }),
  of('--quoted-input echo "a b"', { differs: 'redis-cli prints this error to standard output' }),
  of('-n one get text', { differs: 'redis-cli takes what is no number for 0' }),
  of('', { input: '\xef\xbb\xbfping\n', differs: 'redis-cli sends a byte-order mark as part of the command' }),
  of('', { input: 'ping\rping\r', differs: 'redis-cli takes a lone CR for a space' }),
  of('', { input: 'echo a\0b\n', differs: 'redis-cli drops a line from its first zero byte on' }),
  of('', {
    input: 'auth ann p@ss\nclient kill skipme no user ann\nping\nacl whoami\n',
    differs: 'redis-cli reconnects without the login that was typed',
  }),
];

export const CASES: readonly Case[] = [
  ...REPLIES.flatMap((line) => STYLES.flatMap((style) => ['-2', '-3'].map((resp) => of(`${style} ${resp} ${line}`)))),
  ...LINES.flatMap((input) => ['', '--no-raw', '--no-raw -3', '--json', '-e'].map((line) => of(line, { input }))),
  ...FLAGS.map((line) => of(line)),
  ...['-x echo', '--no-raw -x echo', '-X tag --no-raw mget tag tag'].map((line) => of(line, { input: 'a\0\xff\r\n' })),
  of('-x echo', { input: '' }),
  of('-x', { input: 'ping\n' }),
  of('-r 2', { input: 'ping\n' }),
  of('-s none.sock', { input: 'ping\nping\n' }),
  of('--no-raw -3 --show-pushes yes', { input: 'client tracking on\nget text\nset text new\nping\n' }),
  of('--user ann acl whoami', { env: { REDISCLI_AUTH: 'p@ss' } }),
  of('--user ann -a p@ss acl whoami', { env: { REDISCLI_AUTH: 'wrong' } }),
  of('--user ann --askpass acl whoami', { input: 'p@ss\n' }),
  of('--user ann --askpass', { input: 'p@ss\nacl whoami\n' }),
  of('--pipe', { input: 'set a 1\r\n*1\r\n$4\r\nPING\r\nping' }),
  of('--pipe', { input: 'incr text\nping\n' }),
  ...['subscribe a b', 'psubscribe *', 'ssubscribe a'].flatMap((line) =>
    ['--raw', '--no-raw', '--no-raw -3', '--json', '--csv'].map((style) =>
      of(`${style} ${line}`, { meanwhile: PUBLISH }),
    ),
  ),
  ...['--raw', '--no-raw', '--json'].map((style) =>
    of(`${style} monitor`, { meanwhile: [String.raw`SET a "b\xff c"`, 'CLIENT KILL USER default'] }),
  ),
  ...OVER_TLS,
  ...DIFFERENCES,
];
