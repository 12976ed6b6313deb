import type { Schema } from '../common/schemaModel';
import { countOf } from '../common/text';

const NAMED_SOURCES = 3;

/** Where the schema came from, on one line: "db/schema.sql (PostgreSQL DDL)". */
export function describeSources({ sources, tables }: Schema): string {
  if (sources.length === 0) return tables.length > 0 ? 'inferred from the code' : 'none found';
  const named = sources
    .slice(0, NAMED_SOURCES)
    .map(({ path, format }) => `${path === '.' ? 'this folder' : path} (${format})`);
  const others = sources.length - named.length;
  return named.join(', ') + (others > 0 ? ` and ${countOf(others, 'other')}` : '');
}
