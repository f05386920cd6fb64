import { untilZeroByte } from '../../base/doubles.ts';
import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Call } from '../../engine/call.ts';
import type { Args } from '../../resp/args.ts';
import type { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { traitsOf } from '../shared/traits.ts';
import { readBox, readCircle, readPoint, readPolygon } from './arguments.ts';
import { type Point, pointOf } from './geohash.ts';
import type { Shape } from './shapes.ts';

/** The options that all searches share, and where their result goes. */
export class SearchOptions {
  withDistance = false;
  withHash = false;
  withCoordinates = false;
  order: 'ASC' | 'DESC' | undefined = undefined;
  count = Infinity;
  /** Whether the first `count` matches will do, in place of the nearest. */
  any = false;
  destination: Slice | undefined = undefined;
  storesDistance = false;

  /** How many facts are to be told with each member. */
  get extras(): number {
    return Number(this.withDistance) + Number(this.withHash) + Number(this.withCoordinates);
  }

  /** Reads one option. */
  read(args: Args): void {
    if (args.accept('WITHDIST')) this.withDistance = true;
    else if (args.accept('WITHHASH')) this.withHash = true;
    else if (args.accept('WITHCOORD')) this.withCoordinates = true;
    else if (args.accept('ANY')) this.any = true;
    else if (args.accept('ASC')) this.order = 'ASC';
    else if (args.accept('DESC')) this.order = 'DESC';
    else if (args.acceptWith('COUNT')) this.count = args.integer();
    else throw syntaxError();
    if (this.count <= 0) throw new ReplyError('ERR COUNT must be > 0');
  }

  refuseExtrasIfStored(culprit: string): void {
    if (!this.destination || this.extras === 0) return;
    throw new ReplyError(`ERR ${culprit} is not compatible with WITHDIST, WITHHASH and WITHCOORD options`);
  }

  requireCountIfAny(): void {
    if (this.any && this.count === Infinity) throw new ReplyError('ERR the ANY argument requires COUNT argument');
  }
}

/** The centre and the shape may be missing only if the key is. */
export interface SearchRequest {
  readonly centre: Point | undefined;
  readonly shape: Shape | undefined;
  readonly options: SearchOptions;
}

function readMemberPoint(call: Call, set: SortedSetValue | undefined): Point | undefined {
  const member = call.args.next();
  if (!set) return undefined;
  const score = set.scoreOf(member);
  if (score !== undefined) return pointOf(score);
  if (!traitsOf(call).namesMissingCentre) throw new ReplyError('ERR could not decode requested zset member');
  throw new ReplyError(`ERR member ${untilZeroByte(member.toString())} does not exist`);
}

export interface RadiusForm {
  readonly byMember: boolean;
  readonly mayStore: boolean;
}

/** What follows the key in GEORADIUS and its variants. */
export function readRadiusRequest(call: Call, set: SortedSetValue | undefined, form: RadiusForm): SearchRequest {
  const { args } = call;
  const centre = form.byMember ? readMemberPoint(call, set) : readPoint(call);
  const shape = centre && readCircle(call);
  // Without a centre, the radius and its unit go unchecked.
  if (!centre) args.take(2);
  const options = new SearchOptions();
  while (!args.done) {
    const store = form.mayStore && args.acceptOneOf(['STORE', 'STOREDIST']);
    if (store) {
      options.destination = args.next();
      options.storesDistance = store === 'STOREDIST';
    } else options.read(args);
  }
  options.refuseExtrasIfStored('STORE option in GEORADIUS');
  options.requireCountIfAny();
  return { centre, shape, options };
}

/** What follows the key in GEOSEARCH, or in GEOSEARCHSTORE if there is a `destination`. */
export function readSearchRequest(call: Call, set: SortedSetValue | undefined, destination?: Slice): SearchRequest {
  const { args } = call;
  const options = new SearchOptions();
  options.destination = destination;
  let centre: Point | undefined;
  let shape: Shape | undefined;
  let from: 'member' | 'point' | 'polygon' | undefined;
  let by: 'radius' | 'box' | 'polygon' | undefined;
  const mayBeFrom = (kind: typeof from): boolean => (from ?? kind) === kind;
  const mayBeBy = (kind: typeof by): boolean => (by ?? kind) === kind;
  while (!args.done) {
    if (mayBeFrom('member') && args.acceptWith('FROMMEMBER')) [from, centre] = ['member', readMemberPoint(call, set)];
    else if (mayBeFrom('point') && args.acceptWith('FROMLONLAT', 2)) [from, centre] = ['point', readPoint(call)];
    else if (mayBeBy('radius') && args.acceptWith('BYRADIUS', 2)) [by, shape] = ['radius', readCircle(call)];
    else if (mayBeBy('box') && args.acceptWith('BYBOX', 3)) [by, shape] = ['box', readBox(call)];
    else if (mayBeFrom('polygon') && mayBeBy('polygon') && args.acceptWith('BYPOLYGON', 2)) {
      const polygon = readPolygon(call);
      [from, by, centre, shape] = ['polygon', 'polygon', polygon.centre, polygon];
    } else if (destination && args.accept('STOREDIST')) options.storesDistance = true;
    else options.read(args);
  }
  options.refuseExtrasIfStored('GEOSEARCHSTORE');
  if (!from) throw new ReplyError(`ERR exactly one of FROMMEMBER or FROMLONLAT can be specified for ${args.at(0)}`);
  if (!by) throw new ReplyError(`ERR exactly one of BYRADIUS and BYBOX can be specified for ${args.at(0)}`);
  options.requireCountIfAny();
  return { centre, shape, options };
}
