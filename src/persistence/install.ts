import type { Engine } from '../engine/engine.ts';
import { Loading } from './loading.ts';
import { Saver } from './saver.ts';

export function installSnapshots(engine: Engine): void {
  engine.service(Saver).install();
  engine.info.add('Persistence', () => engine.service(Loading).infoFields());
}
