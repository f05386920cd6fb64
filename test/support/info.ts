/** The fields of an INFO reply. */
export const parseInfo = (text) =>
  Object.fromEntries([...text.matchAll(/^([^#:\r\n]+):(.*)\r$/gm)].map(([, name, value]) => [name, value]));
