import { createHash } from 'node:crypto';
import type { Dialect, Schema, Table } from '../common/schemaModel';
import { isReserved } from './reservedWords';

/** `standard` stands for a schema that gives no hint. */
export type DdlDialect = Dialect | 'standard';

interface DialectRules {
  title: string;
  quotes: string;
  /** In bytes. Oracle's is that of versions before 12.2. */
  longestName: number;
  telltaleTypes?: RegExp;
}

export const DIALECTS: Record<DdlDialect, DialectRules> = {
  oracle: { title: 'Oracle', quotes: '""', longestName: 30, telltaleTypes: /^(?:n?varchar2|number|raw)\b/i },
  sqlserver: {
    title: 'SQL Server',
    quotes: '[]',
    longestName: 128,
    telltaleTypes: /^(?:nvarchar|uniqueidentifier|datetime2|datetimeoffset|ntext)\b/i,
  },
  mysql: {
    title: 'MySQL',
    quotes: '``',
    longestName: 64,
    telltaleTypes: /^(?:(?:tiny|medium|long)(?:text|blob)|mediumint|enum\(|\w*int\(\d)|\bunsigned\b/i,
  },
  postgresql: {
    title: 'PostgreSQL',
    quotes: '""',
    longestName: 63,
    telltaleTypes: /^(?:(?:big|small)?serial|jsonb|bytea|timestamptz|character varying|int[248])\b/i,
  },
  db2: { title: 'Db2', quotes: '""', longestName: 128, telltaleTypes: /^(?:vargraphic|dbclob|decfloat)\b/i },
  sqlite: { title: 'SQLite', quotes: '""', longestName: Infinity },
  standard: { title: 'standard SQL', quotes: '""', longestName: 63 },
};

const DEFAULT_OWNERS = /^(?:dbo|public|main)$/i;
const HASH_LENGTH = 6;

/** What the schema's reader saw, else the dialect that most column types belong to. */
export function guessDialect({ dialect, tables }: Schema): DdlDialect {
  if (dialect) return dialect;
  const types = new Set<string>();
  for (const { columns } of tables) for (const { type } of columns) if (type) types.add(type);
  const [best] = Object.entries(DIALECTS)
    .map(([name, { telltaleTypes }]) => ({
      name: name as DdlDialect,
      votes: [...types].filter((type) => telltaleTypes?.test(type)).length,
    }))
    .sort((a, b) => b.votes - a.votes);
  if (best.votes > 0) return best.name;
  return tables.some(({ owner }) => owner?.toLowerCase() === 'dbo') ? 'sqlserver' : 'standard';
}

/** Writes `CREATE INDEX` statements whose names collide neither with each other nor with the schema's. */
export class IndexDdlWriter {
  private readonly takenNames = new Set<string>();

  constructor(
    schema: Schema,
    private readonly dialect: DdlDialect,
  ) {
    for (const { bareName, indexes } of schema.tables)
      for (const name of [bareName, ...indexes.map((index) => index.name ?? '')])
        this.takenNames.add(name.toLowerCase());
  }

  createIndex(table: Table, columns: readonly string[]): string {
    const { owner, bareName, name } = table;
    const needsOwner =
      owner && this.dialect !== 'sqlite' && (name !== bareName || !DEFAULT_OWNERS.test(owner));
    const quote = (part: string): string => this.quote(part, table);
    const target = (needsOwner ? [owner, bareName] : [bareName]).map(quote).join('.');
    return `CREATE INDEX ${this.nameFor(table, columns)} ON ${target}(${columns.map(quote).join(', ')});`;
  }

  /** The name holds only what every dialect takes without quotes. */
  private nameFor({ name: table }: Table, columns: readonly string[]): string {
    const { longestName } = DIALECTS[this.dialect];
    const parts = [table, ...columns].flatMap(
      (part) => part.normalize('NFKD').replace(/\p{M}/gu, '').match(/\w+/g) ?? [],
    );
    const whole = ['IX', ...parts].join('_');
    let name = whole;
    for (let attempt = 0; name.length > longestName || this.takenNames.has(name.toLowerCase()); attempt++) {
      const hash = createHash('sha256').update([table, ...columns, attempt].join('\0'));
      name = `${whole.slice(0, longestName - HASH_LENGTH - 1)}_${hash.digest('hex').slice(0, HASH_LENGTH)}`;
    }
    this.takenNames.add(name.toLowerCase());
    return name;
  }

  private quote(name: string, table: Table): string {
    const { dialect } = this;
    const isPlain = (dialect === 'oracle' ? /^[a-z][\w$#]*$/i : /^[a-z_]\w*$/i).test(name);
    // Quotes turn case folding off, so a name that was written bare must be quoted as the database stores it.
    const stored = !isPlain ? name : storedSpelling(name, dialect, table);
    const keepsCase = dialect === 'postgresql' && stored !== stored.toLowerCase();
    if (isPlain && !keepsCase && !isReserved(name, dialect)) return name;
    const [open, close] = DIALECTS[dialect].quotes;
    return open + stored.replaceAll(close, close + close) + close;
  }
}

function storedSpelling(name: string, dialect: DdlDialect, table: Table): string {
  if (dialect === 'db2') return name.toUpperCase();
  return dialect === 'postgresql' && table.foldsCase ? name.toLowerCase() : name;
}
