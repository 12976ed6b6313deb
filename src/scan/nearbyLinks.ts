import { type Catalog, NOT_FOUND } from '../sql/catalog';
import type { ColumnId } from '../sql/factSink';
import type { Span } from '../sql/sqlText';
import type { FactsBuilder } from './factsBuilder';

export interface Mention extends Span {
  table: number;
}

const MAX_DISTANCE = 200;
/** The name after a mention: `.id`, `["id"]`, `->id`, `."Order No."`. */
const FOLLOWING_NAME =
  /["'`\]]?(?:\.|->|::|\[|\(|\s)\s?(?:"([^"\r\n]{1,128})"|['`[]?([\p{L}\p{N}_]{1,128}))/uy;
const KEY_LIKE = /(?:^|[_ ])(?:id|no\.?|key|code|num|number)$|[a-z]I[dD]$/i;

/** Links the key-like columns of two tables that are mentioned, one after the other, on one line. */
export function linkNearby(
  text: string,
  first: Mention,
  second: Mention,
  catalog: Catalog,
  facts: FactsBuilder,
): void {
  if (first.table === second.table || second.start - first.end > MAX_DISTANCE) return;
  const left = keyAfter(text, first, catalog);
  const right = left && keyAfter(text, second, catalog);
  if (left && right && !/[\r\n]/.test(text.slice(first.end, second.start)))
    facts.link(left, right, first, 'nearby', first.start);
}

function keyAfter(text: string, { table, end }: Mention, catalog: Catalog): ColumnId | undefined {
  FOLLOWING_NAME.lastIndex = end;
  const match = FOLLOWING_NAME.exec(text);
  const column = match ? catalog.findColumn(table, match[1] ?? match[2]) : NOT_FOUND;
  const { columns, primaryKey } = catalog.tables[table];
  return column !== NOT_FOUND && (primaryKey.includes(column) || KEY_LIKE.test(columns[column]))
    ? { table, column }
    : undefined;
}
