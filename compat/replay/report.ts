import type { CommandTable } from '../../src/engine/command-table.ts';
import type { Release } from '../../src/engine/dialects/releases.ts';
import { commandOf, respiteCommands } from '../table.ts';
import type { Step } from './cases.ts';
import { isKnownDifference } from './known-differences.ts';
import type { Player } from './play.ts';
import { casesFor, readRecording, staleCases } from './recordings.ts';
import { verify } from './verify.ts';

/** Counts replies by command. A `read` belongs to the last command on its connection. */
class Tally {
  private readonly counts = new Map<string, { same: number; different: number }>();

  constructor(private readonly table: CommandTable) {}

  add(steps: readonly Step[], failed: readonly Step[]): void {
    const lastCommands = new Map<string, string>();
    for (const step of steps) {
      const { action, connection, words } = step;
      if (action === 'call' || action === 'send') {
        lastCommands.set(connection, commandOf(this.table, words)?.definition.name ?? '(unknown)');
      }
      const name = lastCommands.get(connection);
      if (name === undefined || action === 'send' || action === 'sleep') continue;
      const count = this.counts.get(name) ?? { same: 0, different: 0 };
      count[failed.includes(step) ? 'different' : 'same']++;
      this.counts.set(name, count);
    }
  }

  format(): string {
    const row = (name: string, ...cells: unknown[]): string =>
      name.padEnd(28) + cells.map((cell) => String(cell).padStart(10)).join('');
    const rows = [...this.counts].map(([name, { same, different }]) => row(name, same, different || '-'));
    return [row('Command', 'Same', 'Different'), ...rows.sort()].join('\n');
  }
}

/** Replays case files, and prints a table by command and every difference. Returns whether all cases passed. */
export async function replayAndReport(stems: readonly string[], play: Player, release: Release): Promise<boolean> {
  const tally = new Tally(respiteCommands(release));
  const failures: string[] = [];
  let total = 0;
  for (const stem of stems) {
    const cases = casesFor(stem, release);
    const recording = readRecording(stem, release);
    const [stale] = staleCases(cases, recording);
    if (stale) throw new Error(`the recording of "${stale}" is stale: run npm run compat -- --record ${stem}`);
    for (const testCase of cases) {
      const found = await verify(testCase, recording.get(testCase.name) ?? [], play);
      const mismatches = found.filter(({ step }) => !isKnownDifference(release, testCase, step));
      tally.add(
        testCase.steps,
        mismatches.map(({ step }) => step),
      );
      const descriptions = mismatches.map(({ description }) => description);
      if (mismatches.length > 0) failures.push([`## ${stem}: ${testCase.name}`, ...descriptions].join('\n'));
    }
    total += cases.length;
  }
  const summary = `${total - failures.length} of ${total} cases answer as ${release} does.`;
  console.log([tally.format(), ...failures, summary].join('\n\n'));
  return failures.length === 0;
}
