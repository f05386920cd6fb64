import * as bullmq from 'bullmq';
import { Redis } from 'ioredis';
import * as ours from 'respite-server/ioredis';
import { expect, test } from 'vitest';
import runQueue from './queue.cjs';

test('ioredis is ours', () => expect(Redis).toBe(ours.Redis));

test('BullMQ runs on it', () => runQueue(bullmq, ours));
