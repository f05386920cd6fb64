import fc from 'fast-check';

// Every run tries the same cases. Set SEED to explore others.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });

// Processes that a test starts print no colours. This is not in the global setup, where it would change Vitest's report.
delete process.env.FORCE_COLOR;
process.env.NO_COLOR = '1';
