/** Variables that change what Node, Respite or a client library does or prints. */
const INFLUENTIAL =
  /^(REDIS.*|VALKEY.*|RESPITE.*|UPSTASH.*|KV_REST.*|NODE_(?!ENV$|V8_COVERAGE$).*|DEBUG|LANG|LANGUAGE|LC_.*)$/i;

/** Makes the environment that tests and their processes inherit the same on every machine. */
export function standardize(env) {
  for (const name of Object.keys(env)) if (INFLUENTIAL.test(name)) delete env[name];
  env.TZ = 'UTC';
  // Bytecode that an earlier run has stored must not decide what a test sees.
  env.NODE_DISABLE_COMPILE_CACHE = '1';
}
