// The part of the build that bundles the console's page, and puts it into our code as text.
import { FILES } from '../../src/http/console/files.ts';

/** The packages inside the page. */
export const IN_CONSOLE = ['preact', 'uplot'];

/** Bundlers keep a comment that starts with an exclamation mark. */
export const carryConsole = (notices: string) => ({
  name: 'carry-console',
  load: {
    filter: { id: /[\\/]http[\\/]console[\\/]files\.ts$/ },
    handler() {
      const files = Object.entries(FILES).map(([name, read]) => `'${name}': () => ${JSON.stringify(read())}`);
      return `/*! ${notices}*/\nexport const FILES = { ${files.join(', ')} };`;
    },
  },
});
