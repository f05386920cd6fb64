import * as respite from 'respite-server';
import * as ring from 'respite-server/ring';
import useLibrary from './use-library.cjs';

await useLibrary(respite, ring);
console.log('import works');
