/**
 * The disposable cache: the schema and the facts of every file. It is a run of frames, each a length, a checksum and
 * JSON or rows, small enough to handle without holding the event loop. Any doubt about it means that there is none.
 */
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { crc32 } from 'node:zlib';
import { version } from '../../package.json';
import { writeAtomically } from '../common/atomicWrite';
import { groupsOf } from '../common/collections';
import { Pacer } from '../common/pacer';
import { productFile } from '../common/paths';
import type { Schema, Table } from '../common/schemaModel';
import { type PackedFacts, packFacts, unpackFacts } from '../scan/facts';
import { FactStore } from '../scan/factStore';
import type { ScannedFile } from '../scan/fileScanner';
import type { SkippedFile } from './analysis';

/** All that an analysis is made from. */
export interface ScanState {
  /** Stands for the schema's files and how they were read. */
  schemaKey: string;
  /** As it was read, before anything was inferred. */
  schema: Schema;
  /** The facts under that schema; then, if the code completed it, under the completed one. */
  stores: FactStore[];
  /** Schema files that are in the stores only for the bodies of their views and routines. */
  schemaOnlyFiles: string[];
  unreadableFolders: SkippedFile[];
  /** Stands for the `table_refs.json` that was written from this state. */
  savedAs?: string;
}

type Head = Omit<ScanState, 'stores'> & {
  maker: string;
  tableFrames: number;
  stores: { key: string; frames: number }[];
};
type FilesFrame = Omit<PackedFacts, 'rows'> & { files: string[]; stamps: string[] };

const FOLDER = '.acacia-cache';
const TABLES_A_FRAME = 100;
const FILES_A_FRAME = 400;

export function cacheFileIn(outFolder: string): string {
  return path.join(outFolder, FOLDER, 'facts.bin');
}

export function digest(...parts: unknown[]): string {
  const hash = createHash('sha1');
  for (const part of parts)
    hash
      .update(typeof part === 'string' || part instanceof Uint8Array ? part : JSON.stringify(part))
      .update('\n');
  return hash.digest('hex');
}

export async function writeCache(
  outFolder: string,
  root: string,
  { stores, schema, ...state }: ScanState,
): Promise<void> {
  const tableGroups = groupsOf(schema.tables, TABLES_A_FRAME);
  const fileGroups = stores.map(({ entries }) => groupsOf([...entries], FILES_A_FRAME));
  const head: Head = {
    ...state,
    maker: makerOf(root),
    schema: { ...schema, tables: [] },
    tableFrames: tableGroups.length,
    stores: stores.map(({ key }, store) => ({ key, frames: fileGroups[store].length })),
  };
  function* frames(): Generator<Uint8Array> {
    for (const part of [head, ...tableGroups]) yield frameOf(Buffer.from(JSON.stringify(part)));
    for (const group of fileGroups.flat()) {
      const { rows, ...packed } = packFacts(group.map(([, { facts }]) => facts));
      const files: FilesFrame = {
        ...packed,
        files: group.map(([file]) => file),
        stamps: group.map(([, { stamp }]) => stamp),
      };
      yield frameOf(Buffer.from(JSON.stringify(files)));
      yield frameOf(new Uint8Array(rows.buffer));
    }
  }
  const ignoreFile = path.join(outFolder, FOLDER, '.gitignore');
  if (!fs.existsSync(ignoreFile)) await writeAtomically(ignoreFile, ['*\n']);
  await writeAtomically(cacheFileIn(outFolder), frames());
}

export async function readCache(outFolder: string, root: string): Promise<ScanState | undefined> {
  try {
    const file = cacheFileIn(outFolder);
    return fs.statSync(file).isFile() ? await parse(await fs.promises.readFile(file), root) : undefined;
  } catch {
    return undefined;
  }
}

async function parse(bytes: Buffer, root: string): Promise<ScanState | undefined> {
  const pacer = new Pacer();
  let at = 0;
  const nextFrame = async (): Promise<Buffer> => {
    if (pacer.due) await pacer.pause();
    const payload = bytes.subarray(at + 8, at + 8 + bytes.readUInt32LE(at));
    if (payload.length !== bytes.readUInt32LE(at) || crc32(payload) !== bytes.readUInt32LE(at + 4))
      throw new Error('damaged');
    at += frameSize(payload.length);
    return payload;
  };
  const nextJson = async <Value>(): Promise<Value> => JSON.parse((await nextFrame()).toString());
  const { maker, tableFrames, stores, ...state } = await nextJson<Head>();
  if (maker !== makerOf(root)) return undefined;
  for (let frame = 0; frame < tableFrames; frame++) state.schema.tables.push(...(await nextJson<Table[]>()));
  const restored: FactStore[] = [];
  for (const { key, frames } of stores) {
    const entries = new Map<string, ScannedFile>();
    for (let frame = 0; frame < frames; frame++) {
      const { files, stamps, ...packed } = await nextJson<FilesFrame>();
      const { buffer, byteOffset, length } = await nextFrame();
      const rows = new Int32Array(buffer, byteOffset, length / 4);
      unpackFacts({ ...packed, rows }).forEach((facts, file) =>
        entries.set(files[file], { facts, stamp: stamps[file] }),
      );
    }
    restored.push(new FactStore(key, entries));
  }
  return { ...state, stores: restored };
}

/** Another folder's cache, or another build's, is foreign. */
function makerOf(root: string): string {
  const worker = productFile('dist/scan-worker.js');
  return digest(
    version,
    fs.existsSync(worker) ? fs.readFileSync(worker) : '',
    process.platform === 'win32' ? root.toLowerCase() : root,
  );
}

function frameOf(payload: Uint8Array): Buffer {
  const frame = Buffer.alloc(frameSize(payload.length));
  frame.writeUInt32LE(payload.length, 0);
  frame.writeUInt32LE(crc32(payload), 4);
  frame.set(payload, 8);
  return frame;
}

/** Padded, so that rows can be used where they lie. */
function frameSize(payloadLength: number): number {
  return 8 + Math.ceil(payloadLength / 4) * 4;
}
