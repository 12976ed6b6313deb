import fs from 'node:fs/promises';
import { writeAtomically } from '../common/atomicWrite';
import { getOrCreate } from '../common/collections';
import { InputError } from '../common/errors';
import { COLUMN, COUNTABLE, FLAGS, LENGTH, LINE, REFERENCE_WIDTH, TABLE } from '../scan/facts';
import type { Link } from './analysis';
import { relatedRows } from './proximity';
import { evidenceOf, operationsOf } from './rows';
import type { UsageIndex } from './usageIndex';

export const RESULTS_FILE = 'table_refs.json';
export const FORMAT_VERSION = 1;

/** Writes `table_refs.json`: one record a line, in a fixed order, with no time stamp and no absolute path. */
export async function writeResults(file: string, index: UsageIndex, thins: boolean): Promise<void> {
  const version = await versionOf(file);
  if (version > FORMAT_VERSION) throw newerFormat(file, version);
  await writeAtomically(file, resultLines(index, thins));
}

export function newerFormat(file: string, version: number): InputError {
  return new InputError(
    `${file}: a newer Acacia DB wrote this (format ${version}), so it is left alone; upgrade, or delete it`,
  );
}

async function versionOf(file: string): Promise<number> {
  const handle = await fs
    .open(file, fs.constants.O_RDONLY | (fs.constants.O_NONBLOCK ?? 0))
    .catch(() => undefined);
  const head = await handle?.read({ buffer: Buffer.alloc(4096) }).catch(() => undefined);
  await handle?.close();
  return Number(/"formatVersion"\s*:\s*(\d+)/.exec(head?.buffer.toString() ?? '')?.[1] ?? 0);
}

function* resultLines(index: UsageIndex, thins: boolean): Generator<string> {
  const { summary, input } = index;
  const omitted: string[] = [];
  const names = new Map<string, string>();
  const quoted = (name: string): string => getOrCreate(names, name, () => quote(name));
  yield `{\n  "formatVersion": ${FORMAT_VERSION},\n`;
  yield* section(
    'files',
    '{}',
    fileEntries(index, thins && input.settings.enableRelationshipDetection, omitted),
  );
  yield* section('omitted', '{}', omitted);
  yield* section(
    'relationships',
    '[]',
    map(
      index.relationships,
      ({ table1, table2, occurrences }) =>
        `{ "table1": ${quoted(table1)}, "table2": ${quoted(table2)}, "occurrences": ${occurrences} }`,
    ),
  );
  yield* section('tables', '[]', tableEntries(index));
  yield* section(
    'links',
    '[]',
    map(index.links, (link) => linkEntry(link, quoted)),
  );
  yield* section('unresolved', '[]', map(index.unresolved, quote));
  yield* section('skipped', '[]', map(index.skipped, quote));
  const {
    usedTables: totalTables,
    references: totalReferences,
    filesWithUsage: totalFiles,
    scannedFiles,
  } = summary;
  yield `  "summary": ${quote({ totalTables, totalReferences, totalFiles, scannedFiles })}\n}\n`;
}

/** Also fills `omitted`: for the references that thinning leaves out, the first of each kind and their count. */
function* fileEntries(index: UsageIndex, thins: boolean, omitted: string[]): Generator<string> {
  const { facts, settings } = index.input;
  const names = index.schema.tables.map(({ name }) => quote(name));
  const kinds = new Map<number, string>();
  const entry = (rows: Int32Array, row: number, more: string): string => {
    const flags = rows[row + FLAGS];
    const table = rows[row + TABLE];
    let kind = kinds.get(flags);
    if (kind === undefined) kinds.set(flags, (kind = kindOf(flags, index.rows.counted)));
    const length =
      rows[row + LENGTH] === index.schema.tables[table].bareName.length
        ? ''
        : `, "length": ${rows[row + LENGTH]}`;
    return `{ "line": ${rows[row + LINE]}, "column": ${rows[row + COLUMN]}, "tableName": ${names[table]}${kind}${length}${more} }`;
  };
  const fileEntry = (file: string, entries: string[]): string =>
    `${quote(file)}: [\n      ${entries.join(',\n      ')}\n    ]`;
  for (const file of index.files) {
    const rows = facts.get(file)?.references ?? new Int32Array();
    const related = thins ? relatedRows(rows, index.rows.counted, settings.proximityThreshold) : undefined;
    const listed: string[] = [];
    const groups = new Map<number, { row: number; count: number }>();
    for (let row = 0; row < rows.length; row += REFERENCE_WIDTH) {
      if (!related || related[row / REFERENCE_WIDTH]) {
        listed.push(entry(rows, row, ''));
        continue;
      }
      const key = rows[row + TABLE] * 256 + rows[row + FLAGS];
      const group = groups.get(key);
      if (group) group.count++;
      else groups.set(key, { row, count: 1 });
    }
    if (groups.size > 0)
      omitted.push(
        fileEntry(
          file,
          [...groups.values()].map(({ row, count }) => entry(rows, row, `, "count": ${count}`)),
        ),
      );
    if (listed.length > 0) yield fileEntry(file, listed);
  }
}

function kindOf(flags: number, counted: number): string {
  const operations = operationsOf(flags);
  const mention = flags & COUNTABLE ? `, "counted": ${(flags & counted) !== 0}` : '';
  return `, "evidence": "${evidenceOf(flags)}"${operations.length > 0 ? `, "operations": ${quote(operations)}` : ''}${mention}`;
}

function* tableEntries(index: UsageIndex): Generator<string> {
  for (const { name } of index.schema.tables) {
    const { usageCount, mentions, definitions, readByWildcard } = index.usageOf(name);
    if (usageCount + mentions + definitions === 0) continue;
    const used = index.columnUsageOf(name).filter((column) => column.usageCount > 0);
    const columns = used.map((column) => [column.columnName, column.usageCount, column.reads, column.writes]);
    yield quote({ name, usageCount, readByWildcard, columns });
  }
}

function linkEntry({ sites, ...link }: Link, quoted: (name: string) => string): string {
  const places = sites.map(
    ({ file, line, column, length, joinId }) =>
      `\n      [${quoted(file)}, ${line}, ${column}, ${length}, ${joinId}]`,
  );
  return `${quote(link).slice(0, -1)},"sites":[${places.join(',')}]}`;
}

function* section(name: string, brackets: string, entries: Iterable<string>): Generator<string> {
  let separator = '';
  yield `  "${name}": ${brackets[0]}`;
  for (const entry of entries) {
    yield `${separator}\n    ${entry}`;
    separator = ',';
  }
  yield `${separator ? '\n  ' : ''}${brackets[1]},\n`;
}

function* map<Item>(items: readonly Item[], format: (item: Item) => string): Generator<string> {
  for (const item of items) yield format(item);
}

function quote(value: unknown): string {
  return JSON.stringify(value);
}
