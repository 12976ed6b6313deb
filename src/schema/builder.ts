import { appendTo } from '../common/collections';
import type { Dialect, Place, Routine, Schema, SchemaWarning, Table } from '../common/schemaModel';
import { DraftTable, type QualifiedName, sameName } from './draftTable';

/** The owner of a table that was created without one. */
const DEFAULT_OWNER = /^(?:public|dbo|main)$/i;
const MOST_WARNINGS = 200;

/**
 * What every reader writes into. Readers apply changes in the order they meet them, so a migration is read as a
 * dump is. Foreign keys hold the name of their target until `finish`, since it may be defined later.
 */
export class SchemaBuilder {
  readonly warnings: SchemaWarning[] = [];
  /** Evidence for each dialect; the most wins. */
  readonly dialectVotes = new Map<Dialect, number>();
  private readonly drafts = new Set<DraftTable>();
  private readonly draftsByName = new Map<string, DraftTable[]>();
  private readonly routines = new Map<string, Routine>();

  get tables(): ReadonlySet<DraftTable> {
    return this.drafts;
  }

  /** The table that a statement means by this name, which may leave out the owner or differ in case. */
  find({ name, owner }: QualifiedName): DraftTable | undefined {
    const named = this.draftsByName.get(name.toLowerCase()) ?? [];
    const owned = named.filter((table) => sameOwner(table.owner, owner));
    const fitting = owned.length > 0 ? owned : named.filter((table) => !owner || !table.owner);
    return fitting.find((table) => table.name === name) ?? fitting[0];
  }

  /** The table that defining this name would define again. */
  findSame({ name, owner, keepsCase }: QualifiedName): DraftTable | undefined {
    return this.draftsByName
      .get(name.toLowerCase())
      ?.find(
        (table) => sameOwner(table.owner, owner) && (table.name === name || !(keepsCase && table.keepsCase)),
      );
  }

  /** The table of this name, which is added if it is new. */
  define(name: QualifiedName, kind: Table['kind'], definedAt?: Place): DraftTable {
    return this.findSame(name) ?? this.add(new DraftTable(name, kind, definedAt));
  }

  /** Adds a table in place of any of the same name. */
  add(table: DraftTable): DraftTable {
    const earlier = this.findSame(table);
    if (earlier) this.drop(earlier);
    this.drafts.add(table);
    appendTo(this.draftsByName, table.name.toLowerCase(), table);
    return table;
  }

  drop(table: DraftTable): void {
    this.drafts.delete(table);
    const named = this.draftsByName.get(table.name.toLowerCase()) ?? [];
    if (named.includes(table)) named.splice(named.indexOf(table), 1);
  }

  addRoutine(routine: Routine): void {
    this.routines.set(routineKey(routine), routine);
  }

  vote(dialect: Dialect, weight = 1): void {
    this.dialectVotes.set(dialect, (this.dialectVotes.get(dialect) ?? 0) + weight);
  }

  warn(file: string, line: number | undefined, message: string): void {
    if (this.warnings.length < MOST_WARNINGS) this.warnings.push({ file, line, message });
    else if (this.warnings.length === MOST_WARNINGS)
      this.warnings.push({ file, line, message: 'further warnings are left out' });
  }

  finish(): Omit<Schema, 'sources' | 'alternatives'> {
    const [dialect] = [...this.dialectVotes].sort((a, b) => b[1] - a[1])[0] ?? [];
    const tables = [...this.drafts].map((draft) => this.finishTable(draft));
    return { tables, routines: [...this.routines.values()], dialect, warnings: this.warnings };
  }

  private finishTable(draft: DraftTable): Table {
    const table = draft.toTable(this.uniqueName(draft));
    const seen = new Set<string>();
    for (const key of draft.foreignKeys) {
      const target = this.find({ owner: draft.owner, ...key.target }) ?? this.find(key.target);
      const references = key.references.length > 0 ? key.references : (target?.primaryKey ?? []);
      const columns = draft.spell(key.columns);
      if (!target || references.length !== columns.length) {
        table.referencingColumns = [...new Set([...(table.referencingColumns ?? []), ...columns])];
        continue;
      }
      const finished = { columns, table: this.uniqueName(target), references: target.spell(references) };
      const identity = JSON.stringify(finished);
      if (!seen.has(identity)) table.foreignKeys.push(finished);
      seen.add(identity);
    }
    return table;
  }

  private uniqueName(draft: DraftTable): string {
    const named = this.draftsByName.get(draft.name.toLowerCase()) ?? [];
    const isShared = named.some((other) => !sameOwner(other.owner, draft.owner));
    return isShared && draft.owner ? `${draft.owner}.${draft.name}` : draft.name;
  }
}

function sameOwner(a: string | undefined, b: string | undefined): boolean {
  return a && b ? sameName(a, b) : DEFAULT_OWNER.test(a ?? b ?? 'main');
}

function routineKey({ kind, owner = '', name }: Routine): string {
  return `${kind} ${DEFAULT_OWNER.test(owner) ? '' : owner} ${name}`.toLowerCase();
}
