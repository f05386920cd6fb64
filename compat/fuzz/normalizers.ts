import { isAggregate, scalar, type Value } from '../wire/value.ts';

/** Applies `change` to every scalar in a reply. */
export const mapScalars = (reply: Value, change: (scalar: Value) => Value): Value =>
  isAggregate(reply) ? { ...reply, items: reply.items.map((item) => mapScalars(item, change)) } : change(reply);

/** For times: rounds every positive integer to a multiple of `step`. Codes such as -1 and -2 stay. */
export const roundedTo =
  (step: number) =>
  (reply: Value): Value =>
    mapScalars(reply, (value) =>
      value.type === 'integer' && Number(value.text) > 0
        ? scalar('integer', `~${Math.round(Number(value.text) / step) * step}`)
        : value,
    );

/** Blanks the value after each of these field names, at any depth. */
export const withoutFields =
  (...names: string[]) =>
  (reply: Value): Value => ({
    ...reply,
    items: reply.items.map((item, at) =>
      at % 2 === 1 && names.includes(reply.items[at - 1].text) ? scalar('null') : withoutFields(...names)(item),
    ),
  });
