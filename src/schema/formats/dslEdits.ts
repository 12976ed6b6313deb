import type { Place } from '../../common/schemaModel';
import type { SchemaBuilder } from '../builder';
import { DraftTable, sameNames, type TableName } from '../draftTable';
import type { SourceFile } from '../sourceFile';
import { type Chain, textOf } from './calls';

/** Reads one file of a DSL. It yields the offset of each operation before it applies it, so raw SQL keeps its turn. */
export type DslReader = (calls: Chain[], edits: DslEdits) => Iterable<number>;

/** The operations that migration DSLs share, on arguments as they are written. */
export class DslEdits {
  constructor(
    readonly source: SourceFile,
    readonly builder: SchemaBuilder,
    /** The file's absolute path. */
    readonly path: string,
  ) {}

  placeOf(chain: Chain): Place {
    return this.source.placeAt(chain[0].start);
  }

  create(
    name: Chain | undefined,
    kind: DraftTable['kind'] = 'table',
    text = textOf(name),
  ): DraftTable | undefined {
    return name && text
      ? this.builder.add(new DraftTable(tableNamed(text), kind, this.placeOf(name)))
      : undefined;
  }

  /** A table that was created elsewhere, or by code that cannot be followed, is known by what is done to it. */
  open(name: Chain | undefined): DraftTable | undefined {
    const known = this.find(name);
    const table = known ?? this.create(name);
    if (table && !known) table.isExtension = true;
    return table;
  }

  find(name: Chain | undefined): DraftTable | undefined {
    const text = textOf(name);
    return text ? this.builder.find(tableNamed(text)) : undefined;
  }

  drop(name: Chain | undefined): void {
    const table = this.find(name);
    if (table) this.builder.drop(table);
  }

  rename(table: DraftTable | undefined, newName: Chain | undefined): void {
    const text = textOf(newName);
    if (table && newName && text) this.builder.rename(table, tableNamed(text), this.placeOf(newName));
  }

  /** Returns the column's name, which is `name` unless given. A computed name makes the columns uncertain. */
  addColumn(
    table: DraftTable,
    at: Chain | undefined,
    type: string | undefined,
    name = textOf(at),
  ): string | undefined {
    if (at && name) table.addColumn({ name, type, definedAt: this.placeOf(at) });
    else table.hasUnknownColumns = true;
    return name;
  }

  renameColumn(table: DraftTable, name: Chain | undefined, newName: Chain | undefined): void {
    const [old, renamed] = [textOf(name), textOf(newName)];
    if (old && renamed && newName) table.renameColumn(old, renamed, this.placeOf(newName));
  }

  addForeignKey(
    table: DraftTable,
    columns: string[],
    target: string,
    references: string[],
    name?: string,
  ): void {
    this.builder.addForeignKey(table, {
      columns,
      target: tableNamed(target),
      references,
      names: name ? [name] : [],
    });
  }

  dropIndex(table: DraftTable, name: string | undefined, columns: string[] = []): void {
    table.dropIndex(
      (name ? table.index(name) : undefined) ??
        table.indexes.find((index) => sameNames(index.columns, columns)),
    );
  }
}

function tableNamed(text: string): TableName {
  const dot = text.indexOf('.');
  return dot > 0 ? { owner: text.slice(0, dot), name: text.slice(dot + 1) } : { name: text };
}
