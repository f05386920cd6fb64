// Finds the shapes whose boxes may meet a given one, along the first axis. Boxes are ordered by where they start. One that
// starts before the given box can reach into it only by its own width, so boxes of like width are kept together, and a
// few wide ones do not make every query look far back.

import { OrderedList } from '../structures/ordered-list.ts';
import type { Box } from './geometry.ts';

/** All boxes up to this width, such as those of points, are kept together. */
const NARROWEST = 2 ** -20;

/** The power of two that is at least twice as large as the box's width. The slack covers any rounding. */
const reachOf = ({ min, max }: Box): number => 2 ** (Math.ceil(Math.log2(Math.max(max[0] - min[0], NARROWEST))) + 1);

export class BoxIndex {
  private readonly ordersByReach = new Map<number, OrderedList<number>>();

  /** The list in which a box stands, under its `min[0]`. */
  orderFor(box: Box): OrderedList<number> {
    const reach = reachOf(box);
    const order = this.ordersByReach.get(reach) ?? new OrderedList();
    this.ordersByReach.set(reach, order);
    return order;
  }

  countNear({ min, max }: Box): number {
    return [...this.ordersByReach].reduce((sum, [reach, order]) => sum + order.countBetween(min[0] - reach, max[0]), 0);
  }

  /** In no order, and an id may repeat. */
  idsNear({ min, max }: Box): number[] {
    return [...this.ordersByReach].flatMap(([reach, order]) => order.idsBetween(min[0] - reach, max[0]));
  }
}
