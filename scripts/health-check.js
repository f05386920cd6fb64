// The container's health check. A server that asks for a password is healthy too; one that is loading or busy is not.
import { connect } from 'node:net';

/** The usual port of a server, and that of a cluster's first node. */
const USUAL_PORTS = '6379,7000';

function end(healthy, detail) {
  console.log(detail.trim());
  process.exit(healthy ? 0 : 1);
}

/** Asks the first of the ports that listens. */
function check([port, ...others]) {
  const socket = connect(Number(port), '127.0.0.1', () => socket.write('PING\r\n'));
  socket
    .setEncoding('latin1')
    .setTimeout(3000, () => end(false, 'no reply'))
    .on('data', (reply) => end(/^(\+PONG|-NOAUTH)/.test(reply), reply))
    .on('error', (error) =>
      error.code === 'ECONNREFUSED' && others.length > 0 ? check(others) : end(false, error.message),
    )
    .on('end', () => end(false, 'closed without a reply'));
}

check((process.env.HEALTH_CHECK_PORT ?? USUAL_PORTS).split(','));
