import type { Dialect } from '../../common/schemaModel';
import type { Token } from '../../sql/tokens';
import type { SchemaBuilder } from '../builder';

const TELLING_WORDS: Record<Dialect, string> = {
  postgresql:
    'SERIAL BIGSERIAL JSONB BYTEA TIMESTAMPTZ NEXTVAL PLPGSQL INHERITS TSVECTOR CONCURRENTLY EXTENSION ONLY ::',
  mysql: 'AUTO_INCREMENT ENGINE UNSIGNED MEDIUMTEXT LONGTEXT MEDIUMINT CHARSET DEFINER',
  sqlserver: 'NVARCHAR CLUSTERED NONCLUSTERED UNIQUEIDENTIFIER DATETIME2 GETDATE DBO PROC',
  oracle: 'VARCHAR2 NVARCHAR2 SYSDATE PCTFREE NOLOGGING PACKAGE',
  sqlite: 'AUTOINCREMENT ROWID NOCASE FTS4 FTS5',
  db2: 'VARGRAPHIC DECFLOAT CCSID BUFFERPOOL STOGROUP ORGANIZE DBCLOB',
};
const DIALECT_BY_WORD = new Map(
  Object.entries(TELLING_WORDS).flatMap(([dialect, words]) =>
    words.split(' ').map((word) => [word, dialect as Dialect]),
  ),
);

/** Counts the words of a statement that only one dialect has. */
export function voteOnDialect(tokens: readonly Token[], builder: SchemaBuilder): void {
  for (let at = 1; at < tokens.length; at++) {
    const dialect = DIALECT_BY_WORD.get(tokens[at].key);
    const isColumnName = dialect && (tokens[at - 1].key === '(' || tokens[at - 1].key === ',');
    if (dialect && !isColumnName) builder.vote(dialect);
  }
}
