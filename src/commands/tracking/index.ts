import type { CommandFamily } from '../../engine/definition.ts';
import { trackingDocs } from './docs.ts';
import { clientGetredir, clientTrackinginfo } from './status.ts';
import { clientCaching, clientTracking } from './switch.ts';

export const trackingFamilies: CommandFamily[] = [
  {
    group: 'connection',
    docs: trackingDocs,
    commands: [clientTracking, clientCaching, clientGetredir, clientTrackinginfo],
  },
];
