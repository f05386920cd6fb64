// `respite-server/setup`. It runs before a test file's imports, as one of Vitest's `setupFiles` or by Node's `--import`.
import { mochaScript, setUpMocha } from './mocha.ts';
import { setUpNode } from './node.ts';
import { isVitest, setUpVitest } from './vitest.ts';

const mocha = mochaScript();
if (isVitest()) await setUpVitest();
else if (mocha) await setUpMocha(mocha);
else await setUpNode();
