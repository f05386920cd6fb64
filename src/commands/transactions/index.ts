import type { CommandFamily } from '../../engine/definition.ts';
import { transactionsDocs } from './docs.ts';
import { transactionCommands } from './transactions.ts';

export const transactionsFamilies: CommandFamily[] = [
  { group: 'transactions', docs: transactionsDocs, commands: transactionCommands },
];
