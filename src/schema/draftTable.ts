import type { Column, Index, Place, Table } from '../common/schemaModel';

export interface QualifiedName {
  name: string;
  owner?: string;
  /** Its case sets it apart from another name that keeps its case, as with `"Users"` and `"users"`. */
  keepsCase?: boolean;
}

export interface DraftForeignKey {
  name?: string;
  columns: string[];
  target: QualifiedName;
  /** Empty for the target's primary key. */
  references: string[];
}

export function sameName(a: string | undefined, b: string | undefined): boolean {
  return a !== undefined && a.toLowerCase() === b?.toLowerCase();
}

/** A table while its schema is being read. */
export class DraftTable implements QualifiedName {
  name: string;
  owner?: string;
  keepsCase?: boolean;
  columns: Column[] = [];
  primaryKey: string[] = [];
  foreignKeys: DraftForeignKey[] = [];
  indexes: Index[] = [];
  referencingColumns: string[] = [];
  hasUnknownColumns = false;
  inferred = false;
  /** Each column under its exact name, and under its lower-case name unless another has that. */
  private readonly columnsByName = new Map<string, Column>();

  constructor(
    { name, owner, keepsCase }: QualifiedName,
    public kind: Table['kind'],
    public definedAt?: Place,
  ) {
    this.name = name;
    this.owner = owner;
    this.keepsCase = keepsCase;
  }

  column(name: string): Column | undefined {
    return this.columnsByName.get(name) ?? this.columnsByName.get(name.toLowerCase());
  }

  /** A column that is already there keeps its place and takes the type. */
  addColumn(column: Column, keepsCase = false): void {
    const earlier = this.column(column.name);
    if (earlier && (!keepsCase || earlier.name === column.name)) {
      if (column.type) earlier.type = column.type;
      return;
    }
    this.columns.push(column);
    this.columnsByName.set(column.name, column);
    if (!earlier) this.columnsByName.set(column.name.toLowerCase(), column);
  }

  /** The names as the columns spell them. */
  spell(names: readonly string[]): string[] {
    return names.map((name) => this.column(name)?.name ?? name);
  }

  /** All but the foreign keys, which need the other tables. */
  toTable(uniqueName: string): Table {
    const table: Table = {
      name: uniqueName,
      bareName: this.name,
      kind: this.kind,
      columns: this.columns,
      primaryKey: this.spell(this.primaryKey),
      foreignKeys: [],
      indexes: this.indexes.map((index) => ({ ...index, columns: this.spell(index.columns) })),
    };
    if (this.owner) table.owner = this.owner;
    if (this.referencingColumns.length > 0) table.referencingColumns = this.spell(this.referencingColumns);
    if (this.hasUnknownColumns || this.columns.length === 0) table.hasUnknownColumns = true;
    if (this.inferred) table.inferred = true;
    if (this.definedAt) table.definedAt = this.definedAt;
    return table;
  }
}
