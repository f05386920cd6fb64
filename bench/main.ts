import { readdirSync } from 'node:fs';
import { Command } from 'commander';

// Each file in workloads/ exports one commander command as `workload`.
const folder = new URL('workloads/', import.meta.url);
const program = new Command('npm run bench --').description('Measures Respite on loopback, alone or beside a peer.');
for (const file of readdirSync(folder)
  .filter((name) => name.endsWith('.ts'))
  .sort()) {
  const { workload } = (await import(new URL(file, folder).href)) as { workload: Command };
  program.addCommand(workload, { isDefault: workload.name() === 'load' });
}

// Exiting, unlike dying of the signal, runs the handlers that stop the servers.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130));

try {
  await program.parseAsync();
} catch (error) {
  program.error(`error: ${error instanceof Error ? error.message : error}`);
}
