import type { Schema, SchemaSource } from '../common/schemaModel';
import type { Settings } from '../common/settings';
import { findSchemaFiles, mayAffectSchema, readSchema, type SchemaRequest } from '../schema/load';
import type { Folder } from './services';

const readings = new WeakMap<Settings, Promise<Schema>>();

/** The schema in use, or the one that an analysis would use. No code is scanned for it. */
export async function previewSchema(folder: Folder): Promise<Schema> {
  const { analysis, settings } = folder;
  if (analysis && !analysis.isRestored) return analysis.schema;
  // Refreshes that overlap share one reading.
  const request = requestFor(folder, [settings.tablesViewsFile, ...settings.schemaPaths].filter(Boolean));
  const reading =
    readings.get(settings) ??
    findSchemaFiles(request)
      .then((files) => readSchema(request, files))
      .finally(() => readings.delete(settings));
  readings.set(settings, reading);
  return reading;
}

/** Every schema in the folder, also those that discovery skips because there is a `tables_views.json`. */
export async function findSchemaSources(folder: Folder): Promise<SchemaSource[]> {
  const discovery = requestFor(folder, []);
  const usual = await findSchemaFiles(discovery);
  const isConventional = (file: string): boolean => file.endsWith('tables_views.json');
  const others = usual.some(isConventional) ? await findSchemaFiles(requestFor(folder, ['.'])) : [];
  const sources: SchemaSource[] = [];
  for (const files of [
    usual,
    others.filter((file) => !isConventional(file) && mayAffectSchema(discovery, file)),
  ]) {
    // One that cannot be read is no choice, and must not hide the others.
    const schema = await readSchema(discovery, files).catch(() => undefined);
    if (schema) sources.push(...schema.sources, ...schema.alternatives);
  }
  return sources;
}

export function nameOfSource(path: string): string {
  return path === '.' ? 'whole folder' : path;
}

function requestFor({ uri, settings }: Folder, paths: string[]): SchemaRequest {
  return {
    root: uri.fsPath,
    paths,
    exclude: settings.excludePatterns,
    fallbackEncoding: settings.fallbackEncoding,
  };
}
