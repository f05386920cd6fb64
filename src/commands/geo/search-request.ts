import { ReplyError, syntaxError } from '../../base/errors.ts';
import type { Slice } from '../../bytes/slice.ts';
import type { Args } from '../../resp/args.ts';
import type { SortedSetValue } from '../../types/sorted-set/sorted-set.ts';
import { readBox, readCircle, readPoint } from './arguments.ts';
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

function readMemberPoint(args: Args, set: SortedSetValue | undefined): Point | undefined {
  const member = args.next();
  if (!set) return undefined;
  const score = set.scoreOf(member);
  if (score === undefined) throw new ReplyError('ERR could not decode requested zset member');
  return pointOf(score);
}

export interface RadiusForm {
  readonly byMember: boolean;
  readonly mayStore: boolean;
}

/** What follows the key in GEORADIUS and its variants. */
export function readRadiusRequest(args: Args, set: SortedSetValue | undefined, form: RadiusForm): SearchRequest {
  const centre = form.byMember ? readMemberPoint(args, set) : readPoint(args);
  const shape = centre && readCircle(args);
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
export function readSearchRequest(args: Args, set: SortedSetValue | undefined, destination?: Slice): SearchRequest {
  const options = new SearchOptions();
  options.destination = destination;
  let centre: Point | undefined;
  let shape: Shape | undefined;
  let from: 'member' | 'point' | undefined;
  let by: 'radius' | 'box' | undefined;
  while (!args.done) {
    if (from !== 'point' && args.acceptWith('FROMMEMBER')) [from, centre] = ['member', readMemberPoint(args, set)];
    else if (from !== 'member' && args.acceptWith('FROMLONLAT', 2)) [from, centre] = ['point', readPoint(args)];
    else if (by !== 'box' && args.acceptWith('BYRADIUS', 2)) [by, shape] = ['radius', readCircle(args)];
    else if (by !== 'radius' && args.acceptWith('BYBOX', 3)) [by, shape] = ['box', readBox(args)];
    else if (destination && args.accept('STOREDIST')) options.storesDistance = true;
    else options.read(args);
  }
  options.refuseExtrasIfStored('GEOSEARCHSTORE');
  if (!from) throw new ReplyError(`ERR exactly one of FROMMEMBER or FROMLONLAT can be specified for ${args.at(0)}`);
  if (!by) throw new ReplyError(`ERR exactly one of BYRADIUS and BYBOX can be specified for ${args.at(0)}`);
  options.requireCountIfAny();
  return { centre, shape, options };
}
