// The container's health check. A server that asks for a password is healthy too; one that is loading or busy is not.
import { connect } from 'node:net';

const socket = connect(Number(process.env.HEALTH_CHECK_PORT ?? 6379), '127.0.0.1', () => socket.write('PING\r\n'));

function end(healthy, detail) {
  console.log(detail.trim());
  process.exit(healthy ? 0 : 1);
}

socket
  .setEncoding('latin1')
  .setTimeout(3000, () => end(false, 'no reply'))
  .on('data', (reply) => end(/^(\+PONG|-NOAUTH)/.test(reply), reply))
  .on('error', (error) => end(false, error.message))
  .on('end', () => end(false, 'closed without a reply'));
