import type { Schema } from '../common/schemaModel';
import { findSchemaFiles, readSchema } from '../schema/load';
import type { Folder } from './services';

/** The schema in use, or the one that an analysis would use. No code is scanned for it. */
export async function previewSchema(folder: Folder): Promise<Schema> {
  const { analysis, settings } = folder;
  if (analysis && !analysis.isRestored) return analysis.schema;
  return readSchemaAt(folder, [settings.tablesViewsFile, ...settings.schemaPaths].filter(Boolean));
}

/** With no paths, what discovery finds. */
export async function readSchemaAt({ uri, settings }: Folder, paths: string[]): Promise<Schema> {
  const { excludePatterns: exclude, fallbackEncoding } = settings;
  const request = { root: uri.fsPath, paths, exclude, fallbackEncoding };
  return readSchema(request, await findSchemaFiles(request));
}
