import { IMMUTABLE, oneOf, parameter, port, text, upTo32Bits, yesNo } from '../parameter.ts';
import { addresses, fileMode } from '../special-syntaxes.ts';

const LISTENING = { appliedLater: true } as const;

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
  unixsocket: parameter(text, '', 'The path of a Unix socket to listen on.', IMMUTABLE),
  unixsocketperm: parameter(fileMode, '0', 'The mode of that socket, in octal.', IMMUTABLE),
  'tcp-backlog': parameter(upTo32Bits, '511', 'How many connections may wait to be accepted.', IMMUTABLE),
  'tcp-keepalive': parameter(upTo32Bits, '300', 'Seconds of silence before TCP probes a client.'),
  'protected-mode': parameter(yesNo, 'yes', 'Turns away other hosts while the default user has no password.'),
};
