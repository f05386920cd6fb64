import { simulate } from './simulation.ts';

// Usage: npx tsx test/ring/simulation/main.ts [number of seeds] [first seed]

const [count = 100_000, first = 0] = process.argv.slice(2).map(Number);
// Most of a run's errors are expected, and their stacks would take much of its time.
Error.stackTraceLimit = 0;
let failed = 0;
for (let seed = first; seed < first + count; seed++) {
  const failure = await simulate(seed);
  if ((seed - first + 1) % 5000 === 0) console.log(`${seed - first + 1} seeds run`);
  if (!failure) continue;
  const { log, ...summary } = failure;
  if (++failed <= 5) console.log(JSON.stringify(summary));
  if (count === 1) console.table(log);
}
console.log(`${failed} of ${count} seeds failed, starting from seed ${first}`);
process.exitCode = failed > 0 ? 1 : 0;
