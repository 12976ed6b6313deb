import fs from 'node:fs/promises';
import path from 'node:path';
import * as vscode from 'vscode';
import { getOrCreate } from '../common/collections';
import { describeError, InputError } from '../common/errors';
import { Pacer } from '../common/pacer';
import { isInside } from '../common/paths';
import type { Place } from '../common/schemaModel';
import type { Folder } from './services';

export type NamedPlace = Place & { length?: number };

export async function openPlace(folder: Folder, place: NamedPlace): Promise<void> {
  const uri = await checkedUri(folder, place.file);
  await vscode.window.showTextDocument(uri, { selection: rangeOf(place) });
}

/** The places that may be opened, as locations. */
export async function locationsOf(folder: Folder, places: readonly NamedPlace[]): Promise<vscode.Location[]> {
  const uris = new Map<string, Promise<vscode.Uri | undefined>>();
  const locations: vscode.Location[] = [];
  const pacer = new Pacer();
  for (const place of places) {
    const uri = await getOrCreate(uris, place.file, () =>
      checkedUri(folder, place.file).catch(() => undefined),
    );
    if (uri) locations.push(new vscode.Location(uri, rangeOf(place)));
    if (pacer.due) await pacer.pause();
  }
  return locations;
}

/**
 * Saved results and command arguments can name any path. This passes only a regular file that, with every link
 * followed, lies in the folder or in a path that its settings name.
 */
export async function checkedUri(folder: Folder, file: string): Promise<vscode.Uri> {
  const allowed = [folder.uri.fsPath, ...configuredPathsOf(folder)];
  const absolute = path.resolve(folder.uri.fsPath, file);
  const outside = new InputError(`${file} is outside the analyzed folders.`);
  // Checked before the disk is touched: on Windows, even a look at a UNC path calls its host.
  if (!allowed.some((base) => isInside(base, absolute))) throw outside;
  const real = await fs.realpath(absolute).catch((error) => {
    throw new InputError(`${file}: ${describeError(error)}`);
  });
  const realBases = await Promise.all(allowed.map((base) => fs.realpath(base).catch(() => base)));
  if (!realBases.some((base) => isInside(base, real))) throw outside;
  if (!(await fs.stat(real)).isFile()) throw new InputError(`${file} is not a file.`);
  return vscode.Uri.file(absolute);
}

export function outsidePathsOf(folder: Folder): string[] {
  return configuredPathsOf(folder).filter((file) => !isInside(folder.uri.fsPath, file));
}

export function rangeOf({ line, column, length = 0 }: NamedPlace): vscode.Range {
  const start = new vscode.Position(Math.max(0, line - 1), Math.max(0, column - 1));
  return new vscode.Range(start, start.translate(0, Math.max(0, length)));
}

function configuredPathsOf({ uri, settings }: Folder): string[] {
  const configured = [settings.sourceFolder, settings.tablesViewsFile, ...settings.schemaPaths];
  return configured.filter((file) => file !== '').map((file) => path.resolve(uri.fsPath, file));
}
