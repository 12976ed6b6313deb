import { INSERT, READ, UPDATE } from './factSink';
import type { Parse } from './parse';
import type { Scope } from './scope';
import { readTableName, sourceNamed } from './sources';
import { isName } from './tokens';

/** Reads `COPY`, `LOAD DATA`, `BULK INSERT`, `LOCK TABLE` or `REFRESH MATERIALIZED VIEW`, if one starts here. */
export function readUtility(parse: Parse, scope: Scope): boolean {
  const { cursor } = parse;
  if (cursor.key === 'COPY' && isName(cursor.peek(1))) {
    cursor.next();
    const name = cursor.qualifiedName();
    const columns = cursor.nameList();
    const operations = cursor.accept('FROM') ? INSERT : cursor.accept('TO') ? READ : 0;
    const hasFile = cursor.token.kind !== 'word' || /^(?:STDIN|STDOUT|PROGRAM)$/.test(cursor.key);
    if (!operations || !hasFile) return true;
    cursor.next();
    const target = sourceNamed(parse, scope, name, operations);
    for (const column of columns) parse.useColumn(scope, { name: column }, operations).among = [target];
    return true;
  }
  // The database itself fills the history of a system-versioned table.
  const loads =
    cursor.accept('HISTORY_TABLE', '=') || cursor.accept('INTO', 'TABLE') || cursor.accept('BULK', 'INSERT');
  const refreshes = !loads && cursor.accept('REFRESH', 'MATERIALIZED', 'VIEW');
  if (!loads && !refreshes && !cursor.accept('LOCK', 'TABLE')) return false;
  cursor.accept('CONCURRENTLY');
  const name = readTableName(parse);
  if (name) sourceNamed(parse, scope, name, loads ? INSERT : refreshes ? UPDATE : 0);
  return true;
}
