export * from './ioredis.cjs';
export { Redis as default } from './ioredis.cjs';
