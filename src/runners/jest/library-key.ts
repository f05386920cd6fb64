/** Where the environment leaves its copy of the library, on the sandbox's global object. */
export const LIBRARY = Symbol.for('respite-server.library');
