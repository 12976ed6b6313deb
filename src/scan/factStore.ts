import type { Schema } from '../common/schemaModel';
import { compareText } from '../common/text';
import type { FileFacts } from './facts';
import type { ScannedFile, ScanSetup } from './fileScanner';
import type { ScanPool } from './pool';
import { changedKeys, type SymbolTable, symbolTableOf } from './symbolTable';

export interface RefreshJob {
  pool: ScanPool;
  /** Called only if a file must be read. */
  setup: () => Promise<ScanSetup>;
  /** Every file that the store should hold. */
  files: readonly string[];
  isCurrent: (file: string, stamp: string) => boolean;
  onProgress?: (progress: Progress) => void;
  signal?: AbortSignal;
}

export interface Progress {
  done: number;
  total: number;
}

/** The facts of every file under one schema. A refresh makes a new store, so a cancelled one loses nothing. */
export class FactStore {
  private symbolTable?: SymbolTable;

  /** `key` stands for everything but a file's text that its facts depend on. `entries` are in path order. */
  constructor(
    readonly key: string,
    readonly entries: ReadonlyMap<string, ScannedFile> = new Map(),
  ) {}

  get symbols(): SymbolTable {
    return (this.symbolTable ??= symbolTableOf(this.facts()));
  }

  *facts(): Generator<[string, FileFacts]> {
    for (const [file, { facts }] of this.entries) yield [file, facts];
  }

  /** Reads the files that are new or changed, then those that looked up a symbol which that changed. */
  async refresh({ pool, setup, files, isCurrent, onProgress, signal }: RefreshJob): Promise<FactStore> {
    const kept = (file: string): ScannedFile | undefined => {
      const entry = this.entries.get(file);
      return entry && isCurrent(file, entry.stamp) ? entry : undefined;
    };
    const entries = new Map([...files].sort(compareText).map((file) => [file, kept(file) as ScannedFile]));
    const stale = [...entries.keys()].filter((file) => !entries.get(file));
    if (stale.length === 0 && entries.size === this.entries.size) return this;

    const progress = { done: 0, total: 0 };
    const read = async (batch: string[], symbols: SymbolTable): Promise<void> => {
      if (batch.length === 0) return;
      progress.total += batch.length;
      const onFile = (file: string, scanned: ScannedFile): void => {
        entries.set(file, scanned);
        progress.done++;
        onProgress?.({ ...progress });
      };
      await pool.scan({ setup: await setup(), symbols, files: batch, onFile, signal });
    };
    await read(stale, this.symbols);
    const next = new FactStore(this.key, entries);
    const changed = changedKeys(this.symbols, next.symbols);
    if (changed.size === 0) next.symbolTable = this.symbols;
    const depends = (file: string): boolean =>
      entries.get(file)?.facts.notes?.lookedUp?.some((key) => changed.has(key)) ?? false;
    await read(changed.size > 0 ? [...entries.keys()].filter(depends) : [], next.symbols);
    return next;
  }
}

/** The parts of a schema that the facts of a file depend on: not where things are defined, nor their types. */
export function scanSignatureOf({ tables, routines, prefixInCode }: Schema): string {
  const lines = tables.map(
    ({ name, bareName, owner, kind, columns, primaryKey, hasUnknownColumns, inferred }) =>
      [
        name,
        bareName,
        owner,
        kind,
        primaryKey,
        hasUnknownColumns,
        inferred,
        ...columns.map((column) => column.name),
      ].join('\t'),
  );
  return [prefixInCode, ...lines, ...routines.map(({ kind, name }) => `${kind} ${name}`)].join('\n');
}
