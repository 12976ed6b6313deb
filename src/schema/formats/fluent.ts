/** Laravel and Knex migrations, whose schema builders have nearly the same fluent calls. */
import pluralize from 'pluralize';
import { type DraftTable, sameNames } from '../draftTable';
import { type Chain, chainsWithin, contentsOf, type Term, textOf, textsOf } from './calls';
import type { DslEdits } from './dslEdits';

const TIMESTAMPS = ['created_at', 'updated_at'];
/** Calls that add columns without naming them. */
const FIXED_COLUMNS = new Map([
  ...['timestamps', 'timestampsTz', 'nullableTimestamps', 'datetimes'].map(
    (call) => [call, TIMESTAMPS] as const,
  ),
  ['softDeletes', ['deleted_at']],
  ['softDeletesTz', ['deleted_at']],
  ['rememberToken', ['remember_token']],
]);
const SETTINGS =
  /^(?:engine|charset|collate|collation|comment|inherits|temporary|check\w*|setNullable|dropNullable|renameIndex|drop\w+)$/;

export function* readFluent(calls: Chain[], edits: DslEdits): Generator<number> {
  const isOnSchema = (chain: Chain): boolean =>
    chain.some((term) => /^schema$/i.test(term.text) && term.kind === 'name');
  const isLeaf = (chain: Chain): boolean => isOnSchema(chain) && !chain.some((term) => term.text === 'then');
  for (const chain of chainsWithin(calls, (chain) => !isLeaf(chain))) {
    for (const call of isOnSchema(chain) ? chain : []) {
      yield call.start;
      applyToSchema(call, edits);
    }
  }
}

function applyToSchema(call: Term, edits: DslEdits): void {
  const [name, other] = call.items;
  if (/^drop(?:Table|View)?(?:IfExists)?$/.test(call.text)) return edits.drop(name);
  if (/^rename(?:Table)?$/.test(call.text)) return edits.rename(edits.find(name), other);
  if (/^create(?:Materialized)?View/.test(call.text)) return void edits.create(name, 'view');
  const isNew = /^create(?:Table(?:IfNotExists)?)?$/.test(call.text);
  const table = isNew
    ? edits.create(name)
    : /^(?:table|alterTable)$/.test(call.text)
      ? edits.open(name)
      : undefined;
  if (!table) return;
  const parameter =
    /^[^,]*,\s*(?:static\s+|async\s+)?(?:function\s*\w*|fn)?\s*\(?\s*(?:[\w\\]+\s+(?=\$))?(\$?\w+)/;
  const variable = parameter.exec(edits.source.text.slice(call.start, call.start + 300))?.[1];
  const isOnTable = (chain: Chain): boolean => chain.length > 1 && chain[0].text === variable;
  for (const chain of chainsWithin(contentsOf(call), (chain) => !isOnTable(chain))) {
    if (isOnTable(chain)) applyToTable(chain.slice(1), table, edits);
  }
}

function applyToTable([call, ...modifiers]: Chain, table: DraftTable, edits: DslEdits): void {
  const [first, second] = call.items;
  const names = textsOf(first);
  const fixed = FIXED_COLUMNS.get(call.text);
  const dropped = FIXED_COLUMNS.get(
    call.text.replace(/^drop(.)/, (_, letter: string) => letter.toLowerCase()),
  );
  if (fixed)
    (names.length > 0 ? names : fixed).forEach((name) =>
      edits.addColumn(table, [call], name === 'remember_token' ? 'string' : 'timestamp', name),
    );
  else if (dropped) dropped.forEach((name) => table.dropColumn(name));
  else if (/^drop(?:Columns?|ConstrainedForeignId)$/.test(call.text))
    call.items.flatMap(textsOf).forEach((name) => table.dropColumn(name));
  else if (call.text === 'renameColumn') edits.renameColumn(table, first, second);
  else if (call.text === 'primary') table.primaryKey = names;
  else if (call.text === 'dropPrimary') table.primaryKey = [];
  else if (/^(?:unique|index|fullText|spatialIndex)$/.test(call.text))
    addIndex(table, names, call.text, textOf(second));
  else if (/^drop(?:Unique|Index)$/.test(call.text))
    edits.dropIndex(table, textOf(second) ?? textOf(first), names);
  else if (call.text === 'foreign') addForeignKey(table, names, modifiers, edits);
  else if (call.text === 'dropForeign')
    table.dropForeignKeys((key) => sameNames(key.columns, names) || key.names?.includes(names[0]));
  else if (/[mM]orphs$/.test(call.text)) {
    const columns = ['type', 'id'].map((suffix) => `${names[0]}_${suffix}`);
    if (call.text === 'dropMorphs') return columns.forEach((name) => table.dropColumn(name));
    columns.forEach((name) => edits.addColumn(table, first, undefined, name));
    addIndex(table, columns, 'index');
  } else if (!SETTINGS.test(call.text)) addColumn(call, modifiers, table, edits);
}

function addColumn(call: Term, modifiers: Term[], table: DraftTable, edits: DslEdits): void {
  const [first, second] = call.items;
  const isSerial = /^id$|[iI]ncrements$/.test(call.text);
  const model =
    call.text === 'foreignIdFor'
      ? first
          ?.at(-2)
          ?.text.replace(/\B[A-Z]/g, '_$&')
          .toLowerCase()
      : undefined;
  const implied = model
    ? (textOf(second) ?? `${model}_id`)
    : first
      ? undefined
      : isSerial
        ? 'id'
        : call.text.toLowerCase();
  const type =
    call.text === 'specificType'
      ? textOf(second)
      : /^(?:id|foreignId(?:For)?)$/.test(call.text)
        ? 'bigInteger'
        : call.text;
  const name = edits.addColumn(table, first ?? [call], type, implied ?? textOf(first));
  if (!name) return;
  if (isSerial || modifiers.some(({ text }) => text === 'primary')) table.primaryKey = [name];
  for (const { text, items } of modifiers)
    if (text === 'unique' || text === 'index') addIndex(table, [name], text, textOf(items[0]));
  addForeignKey(table, [name], modifiers, edits);
}

function addIndex(table: DraftTable, columns: string[], kind: string, name?: string): void {
  const impliedNames = [`${table.name}_${columns.join('_')}_${kind}`];
  table.addIndex({ name, impliedNames, columns, unique: kind === 'unique' });
}

/** `references('id').on('users')`, `.inTable('users')`, `references('users.id')` or `constrained()`. */
function addForeignKey(table: DraftTable, columns: string[], modifiers: Term[], edits: DslEdits): void {
  const modifier = (...names: string[]): Term | undefined =>
    modifiers.find(({ text }) => names.includes(text));
  const constrained = modifier('constrained');
  const references = textsOf(modifier('references')?.items[0] ?? constrained?.items[1]);
  const dotted = /^(.+)\.([^.]+)$/.exec(references[0] ?? '');
  const target =
    textOf(
      modifier('on', 'inTable')?.items[0] ?? constrained?.items[0] ?? constrained?.options.get('table'),
    ) ??
    dotted?.[1] ??
    (constrained && pluralize(columns[0].replace(/_(?:uu|ul)?id$/, '')));
  if (target)
    edits.addForeignKey(
      table,
      columns,
      target,
      dotted ? [dotted[2]] : references,
      `${table.name}_${columns.join('_')}_foreign`,
    );
}
