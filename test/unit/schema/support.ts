import assert from 'node:assert/strict';
import path from 'node:path';
import type { Schema } from '../../../src/common/schemaModel';
import { findSchemaFiles, readSchema } from '../../../src/schema/load';
import { workspace } from '../../support/workspace';

export const FIXTURES = path.join(__dirname, '../../fixtures/schema');

type Files = Record<string, string | Buffer>;

export async function loadFrom(root: string, paths: string[] = [], fallbackEncoding = '') {
  const request = { root, paths, exclude: [], fallbackEncoding };
  return readSchema(request, await findSchemaFiles(request));
}

/** Discovers the schema among `files`, unless `paths` are given. */
export function load(files: Files, paths: string[] = []) {
  return loadFrom(workspace(files), paths);
}

/**
 * A line for each table: `view name(*key, column, ?) column>target.column unique(column) index(column)`.
 * `?` stands for unknown columns or an unknown target. Then a line for each routine and each warning.
 */
export function outline({ tables, routines, warnings }: Schema) {
  return [
    ...tables.map((table) => {
      const columns = table.columns.map(({ name }) => (table.primaryKey.includes(name) ? `*${name}` : name));
      return [
        `${table.kind === 'view' ? 'view ' : ''}${table.name}(${[...columns, ...(table.hasUnknownColumns ? ['?'] : [])].join(', ')})`,
        ...table.foreignKeys.map((key) => `${key.columns}>${key.table}.${key.references}`),
        ...(table.referencingColumns ?? []).map((column) => `${column}>?`),
        ...table.indexes.map(({ unique, columns }) => `${unique ? 'unique' : 'index'}(${columns})`),
      ].join(' ');
    }),
    ...routines.map(({ kind, owner, name }) => `${kind} ${owner ? `${owner}.` : ''}${name}`),
    ...warnings.map(({ file, line, message }) => `warning ${file}${line ? `:${line}` : ''}: ${message}`),
  ];
}

/** Holds the schema of `files`, or of one SQL script, against the lines of `expected`, in any order. */
export async function check(files: Files | string, expected: string, paths?: string[]) {
  const schema = await load(typeof files === 'string' ? { 'a.sql': files } : files, paths);
  const lines = expected.split('\n').map((line) => line.trim());
  assert.deepEqual(outline(schema).sort(), lines.filter(Boolean).sort());
  return schema;
}
