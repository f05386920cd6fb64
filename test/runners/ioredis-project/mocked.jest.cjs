jest.mock('ioredis', () => require('respite-server/ioredis'));
require('./jest-cases.cjs');
