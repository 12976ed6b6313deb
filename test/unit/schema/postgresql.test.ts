import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { PGlite } from '@electric-sql/pglite';
import type { Schema } from '../../../src/common/schemaModel';
import { FIXTURES, loadFrom } from './support';

const namesOf = (table: string, numbers: string) =>
  `(SELECT string_agg(attname, ',' ORDER BY at) FROM unnest(${numbers}) WITH ORDINALITY k(number, at)
    JOIN pg_attribute ON attrelid = ${table} AND attnum = number)`;

const CATALOGUE = `
  WITH t AS (
    SELECT c.oid, nspname || '.' || relname AS name, relkind FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
    WHERE nspname IN ('public', 'archive') AND relkind IN ('r', 'p', 'v', 'm'))
  SELECT concat_ws(' ', name, CASE WHEN relkind IN ('v', 'm') THEN 'view' ELSE 'table' END, attname) AS fact
    FROM t JOIN pg_attribute ON attrelid = t.oid AND attnum > 0 AND NOT attisdropped
  UNION ALL SELECT concat_ws(' ', name, CASE WHEN indisprimary THEN 'primary' WHEN indisunique THEN 'unique' ELSE 'index' END,
    ${namesOf('t.oid', 'indkey::int2[]')}) FROM t JOIN pg_index ON indrelid = t.oid
  UNION ALL SELECT concat_ws(' ', t.name, ${namesOf('t.oid', 'conkey')}, '>', target.name, ${namesOf('target.oid', 'confkey')})
    FROM t JOIN pg_constraint ON conrelid = t.oid JOIN t target ON target.oid = confrelid`;

function factsOf({ tables }: Schema) {
  const fullNames = new Map(
    tables.map((table) => [table.name, `${table.owner ?? 'public'}.${table.bareName}`]),
  );
  return tables.flatMap((table) =>
    [
      ...table.columns.map(({ name }) => `${table.kind} ${name}`),
      ...(table.primaryKey.length > 0 ? [`primary ${table.primaryKey}`] : []),
      ...table.indexes.map(({ unique, columns }) => `${unique ? 'unique' : 'index'} ${columns}`),
      ...table.foreignKeys.map((key) => `${key.columns} > ${fullNames.get(key.table)} ${key.references}`),
    ].map((fact) => `${fullNames.get(table.name)} ${fact}`),
  );
}

describe('schema: against the catalogue of PostgreSQL', () => {
  let catalogue: string[];

  before(async () => {
    const database = new PGlite();
    await database.exec(fs.readFileSync(path.join(FIXTURES, 'orchard.postgres.sql'), 'utf8'));
    catalogue = (await database.query<{ fact: string }>(CATALOGUE)).rows.map(({ fact }) => fact).sort();
    await database.close();
  });

  for (const file of ['orchard.postgres.sql', 'orchard.pg_dump.sql']) {
    it(`reads ${file} as PostgreSQL does`, async () => {
      const schema = await loadFrom(FIXTURES, [file]);
      assert.ok(catalogue.length > 50);
      assert.deepEqual(factsOf(schema).sort(), catalogue);
      assert.deepEqual([schema.dialect, schema.warnings], ['postgresql', []]);
    });
  }
});
