// A hardened configuration names commands in order to forbid them, and Respite lacks some of those. Such a rule must not
// stop the start, while a mistyped name must, because the command that was meant would stay allowed. So these are the
// names that other servers know. Ask the command table first: a name may stay here when Respite gains the command.

/** From COMMAND LIST of Redis 8.0 and 8.8. */
const REDIS = `
  arcount ardel ardelrange arget argetrange argrep arinfo arinsert arlastitems arlen armget armset arnext arop
  arring arscan arseek arset cluster|migration cluster|slot-stats cluster|syncslots delex digest hotkeys hotkeys|get
  hotkeys|help hotkeys|reset hotkeys|start hotkeys|stop increx module|load module|loadex module|unload msetex
  script|debug trimslots vadd vcard vdim vemb vgetattr vinfo vismember vlinks vrandmember vrange vrem vsetattr vsim
  xackdel xcfgset xdelex xidmprecord xnack`;

/** From COMMAND LIST of Valkey 9.1. */
const VALKEY = `
  client|capa client|import-source clusterscan cluster|cancelslotmigrations cluster|flushslot
  cluster|getslotmigrations cluster|migrateslots commandlog commandlog|get commandlog|help commandlog|len
  commandlog|reset delifeq script|show`;

/** Of the modules that Redis 8 ships. */
const MODULES = `
  bf.add bf.card bf.debug bf.exists bf.info bf.insert bf.loadchunk bf.madd bf.mexists bf.reserve bf.scandump cf.add
  cf.addnx cf.compact cf.count cf.debug cf.del cf.exists cf.info cf.insert cf.insertnx cf.loadchunk cf.mexists
  cf.reserve cf.scandump cms.incrby cms.info cms.initbydim cms.initbyprob cms.merge cms.query ft._list ft.add
  ft.aggregate ft.aliasadd ft.aliasdel ft.aliasupdate ft.alter ft.config ft.config|get ft.config|help ft.config|set
  ft.create ft.cursor ft.cursor|del ft.cursor|gc ft.cursor|profile ft.cursor|read ft.del ft.dictadd ft.dictdel
  ft.dictdump ft.drop ft.dropindex ft.explain ft.explaincli ft.get ft.hybrid ft.info ft.mget ft.profile ft.search
  ft.spellcheck ft.sugadd ft.sugdel ft.sugget ft.suglen ft.synadd ft.syndump ft.synupdate ft.tagvals json.arrappend
  json.arrindex json.arrinsert json.arrlen json.arrpop json.arrtrim json.clear json.debug json.del json.forget
  json.get json.merge json.mget json.mset json.numincrby json.nummultby json.numpowby json.objkeys json.objlen
  json.resp json.set json.strappend json.strlen json.toggle json.type tdigest.add tdigest.byrank tdigest.byrevrank
  tdigest.cdf tdigest.create tdigest.info tdigest.max tdigest.merge tdigest.min tdigest.quantile tdigest.rank
  tdigest.reset tdigest.revrank tdigest.trimmed_mean topk.add topk.count topk.incrby topk.info topk.list topk.query
  topk.reserve ts.add ts.alter ts.create ts.createrule ts.decrby ts.del ts.deleterule ts.get ts.incrby ts.info
  ts.madd ts.mget ts.mrange ts.mrevrange ts.queryindex ts.range ts.revrange`;

/** What those modules' nodes send each other. These names change from release to release. */
const MODULE_INTERNALS = /^(_ft\.|ft\._|search\.|timeseries\.)[a-z_]+(\|[\w.]+)?$/;

const CATEGORIES = ['array', 'bloom', 'cms', 'cuckoo', 'json', 'search', 'tdigest', 'timeseries', 'topk'];

const commandNames = (): string[] => `${REDIS}${VALKEY}${MODULES}`.trim().split(/\s+/);

/** `name` is in lower case: a command, or `container|subcommand`. */
export const isForeignCommand = (name: string): boolean => commandNames().includes(name) || MODULE_INTERNALS.test(name);

export const isForeignContainer = (name: string): boolean => commandNames().some((each) => each.startsWith(`${name}|`));

export const isForeignCategory = (name: string): boolean => CATEGORIES.includes(name);
