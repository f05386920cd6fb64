// What a server knows of the type before it loads its class.

export const ENTRY_EVENTS = ['xadd', 'xtrim', 'xdel'] as const;

export const GROUP_EVENTS = [
  ...['xsetid', 'xgroup-create', 'xgroup-setid', 'xgroup-destroy', 'xgroup-createconsumer', 'xgroup-delconsumer'],
] as const;

export const STREAM_PARAMETERS = [
  'stream-node-max-bytes',
  'stream-node-max-entries',
  'stream-idmp-duration',
  'stream-idmp-maxsize',
] as const;
