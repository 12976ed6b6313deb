import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../common/errors';
import { relativePath } from '../common/paths';
import type { Schema } from '../common/schemaModel';
import { SchemaBuilder } from './builder';
import { SourceFile } from './sourceFile';
import { readTablesViews } from './tablesViews';

export interface SchemaRequest {
  root: string;
  /** Configured files and folders, absolute or relative to the root. Empty means discover. */
  paths: readonly string[];
  exclude: readonly string[];
  fallbackEncoding: string;
  signal?: AbortSignal;
}

const CONVENTIONAL_FILES = ['tables_views.json', '.vscode/tables_views.json'];

/** Every file that the schema may be read from, relative to the root and sorted. Only names decide. */
export async function findSchemaFiles({ root, paths }: SchemaRequest): Promise<string[]> {
  const exists = (file: string): boolean => fs.existsSync(path.resolve(root, file));
  if (paths.length === 0) return CONVENTIONAL_FILES.filter(exists).slice(0, 1);
  const missing = paths.find((file) => !exists(file));
  if (missing) throw new InputError(`${missing}: no such file or folder`);
  return paths.map((file) => relativePath(root, file)).sort();
}

/** Depends only on the request and on the contents of `files`. */
export async function readSchema(request: SchemaRequest, files: readonly string[]): Promise<Schema> {
  const builder = new SchemaBuilder();
  const sources: Schema['sources'] = [];
  for (const file of files) {
    const before = builder.tables.size;
    readTablesViews(await SourceFile.read(request.root, file, request.fallbackEncoding), builder);
    const tableCount = builder.tables.size - before;
    sources.push({ path: file, format: 'JSON', tableCount, discovered: request.paths.length === 0 });
  }
  return { ...builder.finish(), sources, alternatives: [] };
}

/** Whether `file`, relative to the root, could be among `findSchemaFiles`. */
export function mayAffectSchema({ root, paths }: SchemaRequest, file: string): boolean {
  return (paths.length > 0 ? paths.map((given) => relativePath(root, given)) : CONVENTIONAL_FILES).includes(
    file,
  );
}
