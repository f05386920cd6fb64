declare module 'cross-spawn' {
  /** Node's `spawn`, which on Windows also runs batch files, with their arguments quoted for cmd.exe. */
  const spawn: typeof import('node:child_process').spawn;
  export default spawn;
}
