import { command } from '../../engine/definition.ts';
import { orderedFields, orderedNames } from '../../engine/dialects/released-order.ts';
import { ReportFields } from '../../engine/dialects/report-fields.ts';
import type { Engine } from '../../engine/engine.ts';
import { INFO_SECTIONS, type InfoSection } from '../../engine/info.ts';
import { isModuleEnabled } from '../../engine/modules.ts';
import { oneLine } from '../../resp/resp-writer.ts';

/** These grow with the number of commands or of keys, so they come only on request. */
const LONG_SECTIONS: readonly InfoSection[] = ['Commandstats', 'Latencystats', 'Keysizes'];

function sectionsOf({ dialect, config }: Engine): readonly InfoSection[] {
  const has = { Hotkeys: dialect.has('8.6.0'), Search: isModuleEnabled(config.values, 'search') };
  const sections = INFO_SECTIONS.filter((section) => (section !== 'Hotkeys' && section !== 'Search') || has[section]);
  return orderedNames(dialect, 'INFO', sections);
}

function isWanted(section: InfoSection, names: ReadonlySet<string>): boolean {
  // As in Redis, `all` leaves out what a module reports.
  if (section === 'Search') return ['search', 'modules', 'everything'].some((name) => names.has(name));
  if (names.has(section.toLowerCase()) || names.has('all') || names.has('everything')) return true;
  return (names.size === 0 || names.has('default')) && !LONG_SECTIONS.includes(section);
}

function formatSection(engine: Engine, section: InfoSection): string {
  const fields = engine.service(ReportFields).keep(engine.info.read(section));
  const lines = Object.entries(orderedFields(engine.dialect, `INFO ${section}`, fields)).flatMap(([name, values]) =>
    [values].flat().map((value) => `${oneLine(`${name}:${value}`)}\r\n`),
  );
  return `# ${section}\r\n${lines.join('')}`;
}

export const info = command({
  name: 'INFO',
  summary: "Reports the server's state and statistics, by section.",
  since: '1.0.0',
  flags: ['loading', 'stale'],
  syntax: '[section...]',
  categories: ['dangerous'],
  tips: ['nondeterministic_output', 'request_policy:all_shards', 'response_policy:special'],
  run({ args, engine, reply }) {
    const names = new Set(args.rest().map((name) => name.toString().toLowerCase()));
    const sections = sectionsOf(engine).filter(
      (section) => engine.service(ReportFields).has(section) && isWanted(section, names),
    );
    reply.verbatim(sections.map((section) => formatSection(engine, section)).join('\r\n'));
  },
});
