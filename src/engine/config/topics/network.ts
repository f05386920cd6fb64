import {
  EXTRA_IMMUTABLE,
  IMMUTABLE,
  integer,
  oneOf,
  parameter,
  port,
  text,
  upTo32Bits,
  words,
  yesNo,
} from '../parameter.ts';
import { addresses, fileMode } from '../special-syntaxes.ts';

const LISTENING = { appliedLater: true } as const;
const START_ONLY = { access: 'start-only' } as const;
const NOT_A_TOKEN = 'a token is up to 1024 characters of ASCII, without spaces';

export const network = {
  port: parameter(port, '6379', 'The TCP port. 0 turns TCP off.', LISTENING),
  bind: parameter(
    addresses,
    '127.0.0.1 -::1',
    'The addresses to listen on. `*` and `::*` mean all; a leading `-` makes one optional.',
    LISTENING,
  ),
  protocol: parameter(oneOf(['resp', 'line', 'sized']), 'resp', 'What the main port speaks to new clients.'),
  'line-port': parameter(port, '0', 'A port for the line protocol.', LISTENING),
  'sized-port': parameter(port, '0', 'A port for the sized protocol.', LISTENING),
  'http-port': parameter(port, '0', 'A port for the REST API and the console.', EXTRA_IMMUTABLE),
  'http-token': parameter(text, '', 'The token of that port. Without one, a random token is made.', {
    ...START_ONLY,
    secret: true,
    fault: (name, values) => !/^[!-~]{0,1024}$/.test(String(values[name])) && NOT_A_TOKEN,
  }),
  'http-user': parameter(text, 'default', 'The ACL user that the token acts as.', EXTRA_IMMUTABLE),
  'http-hosts': parameter(words, '', 'Names that `Host` may give, beside addresses and `localhost`.', EXTRA_IMMUTABLE),
  'http-timeout': parameter(integer(1, 3600), '10', 'Seconds in which an HTTP request must arrive.'),
  unixsocket: parameter(text, '', 'The path of a Unix socket to listen on.', IMMUTABLE),
  unixsocketperm: parameter(fileMode, '0', 'The mode of that socket, in octal.', IMMUTABLE),
  'tcp-backlog': parameter(upTo32Bits, '511', 'How many connections may wait to be accepted.', IMMUTABLE),
  'tcp-keepalive': parameter(upTo32Bits, '300', 'Seconds of silence before TCP probes a client.'),
  'protected-mode': parameter(yesNo, 'yes', 'Turns away other hosts while the default user has no password.'),
};
