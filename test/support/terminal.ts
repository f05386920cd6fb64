// Plays a terminal session of the manual: lines that start with `$ ` are shell commands, lines that start with `> ` are
// typed into the `respite cli` before them, and all other lines are the expected output.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { freePorts, PROGRAM, temporaryFolder } from './program.ts';

const DEFAULT_START = '$ npx respite --port 6380 &\n$ npx respite cli -p 6380\n';
const RESPITE = `"${process.execPath}" "${PROGRAM}"`;

async function withFreePorts(session) {
  const named = [...new Set(session.match(/(?<=port )\d+/g))];
  const free = await freePorts(named.length);
  return session.replace(/\b\d+\b/g, (number) => free[named.indexOf(number)] ?? number);
}

function stepsOf(session) {
  const [, ...steps] = session.split(/^\$ /m);
  return steps.map((step) => {
    const [command, ...lines] = step.trimEnd().split('\n');
    const typed = lines.filter((line) => line.startsWith('> '));
    const printed = lines.filter((line) => !typed.includes(line));
    return { command, input: typed.map((line) => `${line.slice(2)}\n`).join(''), output: printed.join('\n') };
  });
}

function start(command, input, cwd) {
  // Without an address, the command would reach port 6379, where the developer may have a Redis.
  expect(command).toMatch(/ --port \d| -p \d|^npx respite run /);
  // At a terminal the client formats its replies, and into a pipe only if it is asked to.
  const line = command.replace(/npx respite cli(?!.* \| )/g, '$& --no-raw').replaceAll('npx respite', RESPITE);
  const child = spawn('bash', ['-c', `exec ${line} 2>&1`], { cwd });
  const running = { child, output: '', closed: once(child, 'close') };
  child.stdout.setEncoding('utf8').on('data', (text) => {
    running.output += text;
  });
  child.stdin.on('error', () => {}).end(input);
  onTestFinished(async () => {
    child.kill('SIGKILL');
    await running.closed;
  });
  return running;
}

function untilReady(server) {
  return new Promise((resolve, reject) => {
    server.child.stdout.on('data', () => /ready to accept connections/i.test(server.output) && resolve());
    server.closed.then(() => reject(new Error(`the server did not start: ${server.output}`)));
  });
}

/** A command that ends in `&` is a server, whose log is not compared. All commands share one empty folder. */
export async function playSession(session) {
  const cwd = temporaryFolder();
  const whole = session.startsWith('$ ') ? session : DEFAULT_START + session;
  for (const { command, input, output } of stepsOf(await withFreePorts(whole))) {
    const running = start(command.replace(/ &$/, ''), input, cwd);
    if (command.endsWith(' &')) {
      await untilReady(running);
    } else {
      await running.closed;
      expect(running.output.replace(/ +$/gm, '').trimEnd(), command).toBe(output);
    }
  }
}
