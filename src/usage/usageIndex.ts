import { appendTo, getOrCreate } from '../common/collections';
import { Pacer } from '../common/pacer';
import type { Schema, Table } from '../common/schemaModel';
import type { Settings } from '../common/settings';
import { compareText } from '../common/text';
import { type FileFacts, NO_FACTS } from '../scan/facts';
import type {
  Analysis,
  ColumnReference,
  ColumnUsage,
  DatabaseObject,
  DocumentFacts,
  FileUsage,
  Link,
  MissingTable,
  Reference,
  Relationship,
  RelationshipInstance,
  Site,
  SkippedFile,
  Summary,
  TableUsage,
  UseSite,
} from './analysis';
import { compareLinks, LinkSet } from './links';
import { ObjectIndex } from './objects';
import { pairsWithin, Proximity } from './proximity';
import { countedFlags, operationsOf, RowReader, siteAt } from './rows';
import { type FileTally, sumOf, Tally } from './tally';
import { unknownNamesIn } from './unknownNames';

export interface IndexInput {
  root: string;
  schema: Schema;
  /** The scanned files, in path order. */
  facts: ReadonlyMap<string, FileFacts>;
  /** Schema files outside them, read for the bodies of their views and routines. */
  schemaFacts?: ReadonlyMap<string, FileFacts>;
  unreadableFolders?: readonly SkippedFile[];
  settings: Settings;
  /** What `table_refs.json` holds in the place of rows. */
  restored?: {
    links?: Link[];
    relationships?: Relationship[];
    scannedFiles?: number;
    addColumnUsage: (tally: Tally) => void;
  };
}

/** Counts are added up once; lists of sites are made from the rows when they are asked for. */
export class UsageIndex implements Analysis {
  readonly root: string;
  readonly schema: Schema;
  readonly isRestored: boolean;
  readonly rows: RowReader;
  readonly files: string[] = [];
  readonly unresolved: Site[] = [];
  readonly skipped: SkippedFile[];
  links: Link[] = [];
  relationships: Relationship[] = [];
  private readonly tally: Tally;
  private readonly objectIndex: ObjectIndex;
  private readonly indexOf: Map<string, number>;
  private readonly usages = new Map<string, TableUsage>();
  private readonly missing = new Map<string, MissingTable>();
  private readonly created = new Set<string>();
  private linksByTable?: Map<string, Link[]>;
  private tablesByFoldedName?: Map<string, Table>;
  private objectsByTable?: Map<string, string[]>;
  private allObjects?: DatabaseObject[];
  private allMissing?: MissingTable[];
  private totals?: Summary;

  private constructor(readonly input: IndexInput) {
    const { root, schema, facts, schemaFacts = [], settings } = input;
    this.root = root;
    this.schema = schema;
    this.isRestored = input.restored !== undefined;
    this.skipped = [...(input.unreadableFolders ?? [])];
    this.indexOf = new Map(schema.tables.map(({ name }, table) => [name, table]));
    this.objectIndex = new ObjectIndex(
      schema,
      new Map([...facts, ...schemaFacts].filter(([, { notes }]) => notes?.objects || notes?.calls)),
    );
    this.rows = new RowReader(schema.tables, countedFlags(settings.countMentions), this.objectIndex.around);
    this.tally = new Tally(schema.tables, this.rows.counted);
  }

  static async build(input: IndexInput, signal?: AbortSignal): Promise<UsageIndex> {
    const { schema, facts, settings, restored } = input;
    const pacer = new Pacer(signal);
    const index = new UsageIndex(input);
    await pacer.pause();
    const links = new LinkSet(schema.tables, index.tally.firstColumn);
    const proximity = new Proximity(schema.tables, index.rows.counted, settings.proximityThreshold);
    for (const [file, fileFacts] of facts) {
      if (fileFacts.notes) index.addNotes(file, fileFacts);
      if (fileFacts.references.length + fileFacts.columns.length + fileFacts.links.length === 0) continue;
      index.files.push(file);
      index.tally.add(file, fileFacts);
      links.add(file, fileFacts.links);
      if (settings.enableRelationshipDetection) proximity.add(fileFacts.references);
      if (pacer.due) await pacer.pause();
    }
    restored?.addColumnUsage(index.tally);
    for (const link of links.links()) {
      index.links.push(link);
      if (pacer.due) await pacer.pause();
    }
    await pacer.pause();
    index.links = restored?.links ?? index.links.sort(compareLinks);
    await pacer.pause();
    index.relationships = restored?.relationships ?? (await pacer.finish(proximity.relationships()));
    index.skipped.sort((a, b) => compareText(a.file, b.file));
    return index;
  }

  get summary(): Summary {
    if (!this.totals) {
      const tables = this.tally.filesOfTable.map(sumOf);
      const { usageCount, mentions } = sumOf(tables);
      this.totals = {
        scannedFiles: this.input.restored?.scannedFiles ?? this.input.facts.size,
        usedTables: tables.filter((table) => table.usageCount > 0).length,
        references: usageCount,
        filesWithUsage: this.tally.filesWithUsage,
        mentions,
        countableMentions: this.tally.countableMentions,
      };
    }
    return this.totals;
  }

  get objects(): DatabaseObject[] {
    return (this.allObjects ??= this.objectIndex.objects(this.rows, (file) => this.input.facts.has(file)));
  }

  get missingTables(): MissingTable[] {
    return (this.allMissing ??= [...this.missing]
      .filter(([key]) => !this.created.has(key))
      .sort(([a], [b]) => compareText(a, b))
      .map(([, table]) => table));
  }

  findTable(name: string): Table | undefined {
    const exact = this.schema.tables[this.indexOf.get(name) ?? -1];
    if (exact) return exact;
    if (!this.tablesByFoldedName) {
      const byName = (this.tablesByFoldedName = new Map());
      for (const table of this.schema.tables.toReversed()) {
        if (table.owner) byName.set(`${table.owner}.${table.bareName}`.toLowerCase(), table);
        byName.set(table.name.toLowerCase(), table);
      }
    }
    return this.tablesByFoldedName.get(name.toLowerCase());
  }

  usageOf(table: string): TableUsage {
    return getOrCreate(this.usages, table, () => {
      const index = this.indexOf.get(table) ?? -1;
      const tallies = this.tally.filesOfTable[index] ?? [];
      const listFiles = (): FileUsage[] =>
        tallies
          .map(({ firstRow, ...counts }) => ({
            ...counts,
            first: siteAt(counts.file, this.factsIn(counts.file).references, firstRow),
          }))
          .sort((a, b) => b.usageCount - a.usageCount || compareText(a.file, b.file));
      const listUsers = (): string[] => this.onlyUsers(table);
      let files: FileUsage[] | undefined;
      let usedOnlyBy: string[] | undefined;
      return {
        ...sumOf(tallies),
        fileFanOut: tallies.filter(({ usageCount }) => usageCount > 0).length,
        readByWildcard: this.tally.wildcardTables.has(index),
        get files() {
          return (files ??= listFiles());
        },
        get usedOnlyBy() {
          return (usedOnlyBy ??= listUsers());
        },
      };
    });
  }

  columnUsageOf(table: string): ColumnUsage[] {
    const index = this.indexOf.get(table);
    return index === undefined ? [] : this.tally.columnUsage(index);
  }

  referencesTo(table: string, file?: string): Reference[] {
    const index = this.indexOf.get(table) ?? -1;
    const files =
      file === undefined ? (this.tally.filesOfTable[index] ?? []).map((tally) => tally.file) : [file];
    return files.flatMap((path) => this.rows.references(path, this.factsIn(path), index));
  }

  columnReferencesTo(table: string, column: string): ColumnReference[] {
    const index = this.indexOf.get(table) ?? -1;
    const position = this.schema.tables[index]?.columns.findIndex(({ name }) => name === column);
    return (this.tally.columnFilesOfTable[index] ?? []).flatMap((file) =>
      this.rows.columnReferences(file, this.factsIn(file), index, position),
    );
  }

  wildcardsOf(table: string): UseSite[] {
    const index = this.indexOf.get(table) ?? -1;
    return (this.tally.columnFilesOfTable[index] ?? []).flatMap((file) =>
      this.rows.wildcards(file, this.factsIn(file), index),
    );
  }

  linksOf(table: string): Link[] {
    if (!this.linksByTable) {
      this.linksByTable = new Map();
      for (const link of this.links)
        for (const name of new Set([link.from.table, link.to.table])) appendTo(this.linksByTable, name, link);
    }
    return [...(this.linksByTable.get(table) ?? [])];
  }

  instancesOf(table1: string, table2: string): RelationshipInstance[] {
    const usingFiles = (table: string): string[] =>
      (this.tally.filesOfTable[this.indexOf.get(table) ?? -1] ?? [])
        .filter(({ usageCount }) => usageCount > 0)
        .map(({ file }) => file);
    const withSecond = new Set(usingFiles(table2));
    const counted = (table: string, file: string): Reference[] =>
      this.referencesTo(table, file).filter((reference) => reference.counted);
    return usingFiles(table1)
      .filter((file) => withSecond.has(file))
      .flatMap((file) =>
        pairsWithin(counted(table1, file), counted(table2, file), this.input.settings.proximityThreshold),
      )
      .sort((a, b) => a.distance - b.distance);
  }

  factsOf(file: string): DocumentFacts {
    return this.describe(file, this.factsIn(file));
  }

  /** Also for facts that are not in the index: those of unsaved text. */
  describe(file: string, facts: FileFacts): DocumentFacts {
    const { schema, created, rows } = this;
    return {
      references: rows.references(file, facts),
      columnReferences: rows.columnReferences(file, facts),
      aliases: (facts.notes?.aliases ?? []).map(({ table, ...spot }) => ({
        file,
        ...spot,
        tableName: schema.tables[table].name,
      })),
      unknownNames: unknownNamesIn(file, facts.notes, {
        schema,
        created,
        missingCount: this.missingTables.length,
      }),
    };
  }

  private factsIn(file: string): FileFacts {
    return this.input.facts.get(file) ?? NO_FACTS;
  }

  private addNotes(file: string, { notes }: FileFacts): void {
    if (notes?.skipped) this.skipped.push({ file, reason: notes.skipped });
    for (const spot of notes?.unresolved ?? []) this.unresolved.push({ file, ...spot });
    for (const name of notes?.createdTables ?? []) this.created.add(name.toLowerCase());
    for (const { name, line, column, length, operations } of notes?.missingTables ?? []) {
      const table = getOrCreate(this.missing, name.toLowerCase(), () => ({ name, sites: [] }));
      table.sites.push({ file, line, column, length, operations: operationsOf(operations) });
    }
  }

  private onlyUsers(table: string): string[] {
    const usesDirectly = ({ file, usageCount }: FileTally): boolean =>
      usageCount > 0 &&
      (!this.objectIndex.hasBodiesIn(file) ||
        this.referencesTo(table, file).some(({ counted, within }) => counted && within === undefined));
    if (this.tally.filesOfTable[this.indexOf.get(table) ?? -1]?.some(usesDirectly)) return [];
    if (!this.objectsByTable) {
      this.objectsByTable = new Map();
      for (const { name, references } of this.objects) {
        for (const used of new Set(references.map(({ tableName }) => tableName)))
          appendTo(this.objectsByTable, used, name);
      }
    }
    return this.objectsByTable.get(table) ?? [];
  }
}
