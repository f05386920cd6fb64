// There is one copy of the code, in CommonJS, so that clients share their servers however they were imported.
import Redis from './ioredis.cjs';

export default Redis;
export { Redis };
export const { Cluster, serverAt, serverOf } = Redis;
export const { AbstractConnector, Command, Pipeline, ReplyError, ScanStream, print } = Redis;
export const { SentinelConnector, SentinelIterator, MaxRetriesPerRequestError } = Redis;
// Only ioredis 6 has these.
export const { CommandTimeoutDuringMaintenanceError, SocketTimeoutDuringMaintenanceError, WatchError } = Redis;
