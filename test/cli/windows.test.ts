import { execFile } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test, vi } from 'vitest';
import { leaveSignalsTo, onStopSignal } from '../../src/cli/signals.ts';
import { PROGRAM, temporaryFolder } from '../support/program.ts';

// These tests name the platform, and do not need Windows. They show what Respite asks of it, not what Windows then does.

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'];

/** Raises each signal, and returns those that the process would survive and those that reached `act`. */
function raiseAll(platform, listen) {
  const host = Object.assign(new EventEmitter(), { platform });
  const act = vi.fn();
  listen(host, act);
  return { heard: SIGNALS.filter((signal) => host.emit(signal)), acted: act.mock.calls.flat() };
}

test.for([
  ['linux', ['SIGINT', 'SIGTERM', 'SIGHUP'], ['SIGINT', 'SIGTERM']],
  ['win32', ['SIGINT', 'SIGHUP', 'SIGBREAK'], ['SIGINT', 'SIGHUP', 'SIGBREAK']],
])('on %s a server hears %j, and shuts down for %j', ([platform, heard, acted]) => {
  expect(raiseAll(platform, onStopSignal)).toEqual({ heard, acted });
});

test.for([
  ['linux', ['SIGINT', 'SIGTERM', 'SIGHUP'], ['SIGINT', 'SIGTERM', 'SIGHUP']],
  ['win32', ['SIGINT', 'SIGHUP', 'SIGBREAK'], []],
])('on %s run outlives %j, and forwards %j', ([platform, heard, acted]) => {
  expect(raiseAll(platform, (host, kill) => leaveSignalsTo(host, { kill }))).toEqual({ heard, acted });
});

describe.skipIf(process.platform === 'win32')('run, told that it is on Windows', () => {
  /** The folder has a `tool.exe` and a stand-in for cmd.exe, which both print their arguments, and a `batch.cmd`. */
  function run(...command) {
    const cwd = temporaryFolder();
    const printArguments = `printf '%s\\n' "$@"\n`;
    const files = { cmd: `#!/bin/sh\n${printArguments}`, 'tool.exe': printArguments, 'batch.cmd': '@echo off\r\n' };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text, { mode: 0o755 });
    writeFileSync(join(cwd, 'windows.cjs'), "Object.defineProperty(process, 'platform', { value: 'win32' });");
    const env = { PATH: cwd, PATHEXT: '.exe;.cmd', comspec: join(cwd, 'cmd') };
    return promisify(execFile)(process.execPath, ['-r', './windows.cjs', PROGRAM, 'run', '--', ...command], {
      cwd,
      env,
    });
  }

  test('gives a program its arguments without a shell', async () => {
    expect((await run('tool.exe', 'a b', 'c&d', '%PATH%')).stdout).toBe('a b\nc&d\n%PATH%\n');
  });

  test('quotes each argument of a batch file', async () => {
    const { stdout } = await run('batch', 'a b', 'c&d', 'say "e"', '');
    expect(stdout).toMatch(/\n\/c\n""[^"]*batch\.cmd" "a b" "c&d" "say ""e""" """\n$/);
  });

  test('refuses a line break, which cmd.exe cannot be given', async () => {
    await expect(run('batch', 'a\nb')).rejects.toMatchObject({
      code: 126,
      stderr: expect.stringMatching(/^respite: cannot run batch: .*line breaks.*\n$/),
    });
  });
});
