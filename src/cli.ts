#!/usr/bin/env node
import { loadProgram } from './cli/code-cache.ts';

// Built as CommonJS, beside the bundle of cli/program.ts.
void loadProgram(__dirname).program.main(process.argv.slice(2));
