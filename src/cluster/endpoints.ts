import type { Engine } from '../engine/engine.ts';
import type { Member } from './topology.ts';

const BUS_PORT_OFFSET = 10000;
const HIGHEST_PORT = 65535;

/** What a node tells clients about its address. */
export interface Announcement {
  readonly ip: string;
  readonly port: number;
  /** Nothing listens there, but CLUSTER NODES has a place for it. */
  readonly busPort: number;
  /** Empty without one. */
  readonly hostname: string;
}

export function announcementOf(member: Member): Announcement {
  const { values } = member.engine.config;
  const usualBusPort = member.port + BUS_PORT_OFFSET;
  return {
    ip: values['cluster-announce-ip'] || member.host,
    port: values['cluster-announce-port'] || member.port,
    busPort:
      values['cluster-announce-bus-port'] || values['cluster-port'] || (usualBusPort > HIGHEST_PORT ? 0 : usualBusPort),
    hostname: values['cluster-announce-hostname'],
  };
}

/** How `speaker` names a node. Empty means the host that the client reached `speaker` at. */
export function endpointOf(member: Member, speaker: Engine): string {
  const { ip, hostname } = announcementOf(member);
  const names = { ip, hostname: hostname || '?', 'unknown-endpoint': '' };
  return names[speaker.config.values['cluster-preferred-endpoint-type']];
}
