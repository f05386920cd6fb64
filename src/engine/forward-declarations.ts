// The engine's types are recursive in one way that no design removes. A handler is given a `Call`, through which it
// reaches its client and the `Engine`, and those hold the commands, which hold the handlers. EXEC and COMMAND are
// handlers that need exactly this.
//
// So that imports can still point one way, the two types are named here ahead of their definitions, and each adds
// itself to the interface from its own file. Only `definition.ts`, `client.ts` and `call.ts` use these names. A part of
// the engine declares the few other parts that it needs instead, and all else imports `Call` and `Engine` themselves.

// biome-ignore lint/suspicious/noEmptyInterface: call.ts and engine.ts add its members.
export interface ForwardDeclarations {}

export type ForwardCall = ForwardDeclarations['call'];
export type ForwardEngine = ForwardDeclarations['engine'];
