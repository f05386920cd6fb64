/** Why a request is turned away before any of its commands runs. The message never quotes the token. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly headers: Readonly<Record<string, string>> = {},
  ) {
    super(message);
  }
}

export const badRequest = (cause: string): Refusal => new Refusal(400, `ERR ${cause}`);

export const tooLarge = (cause: string): Refusal => new Refusal(413, `ERR ${cause}`);

export const tooSlow = (): Refusal =>
  new Refusal(408, 'ERR the request took longer to arrive than http-timeout allows');
