import type { ListEnd } from '../../types/list/list.ts';

export const pushEvent = (end: ListEnd): 'lpush' | 'rpush' => (end === 'LEFT' ? 'lpush' : 'rpush');

export const popEvent = (end: ListEnd): 'lpop' | 'rpop' => (end === 'LEFT' ? 'lpop' : 'rpop');

export const popCommandName = (end: ListEnd): string => (end === 'LEFT' ? 'LPOP' : 'RPOP');
