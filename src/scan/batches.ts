import path from 'node:path';
import { groupsOf } from '../common/collections';
import { compareText } from '../common/text';

/**
 * Deals files out to workers. Each starts on its own run of like files, so that fewer workers must warm up the reader
 * of each language. One that runs out takes from the end of the longest run left.
 */
export class Batches {
  private readonly runs: string[][][];

  constructor(files: readonly string[], size: number, workers: number) {
    const extensions = new Map(files.map((file) => [file, path.posix.extname(file)]));
    const byKind = files.toSorted((a, b) => compareText(extensions.get(a) ?? '', extensions.get(b) ?? ''));
    const batches = groupsOf(byKind, size);
    this.runs = groupsOf(batches, Math.ceil(batches.length / workers) || 1);
  }

  take(worker: number): string[] | undefined {
    return (
      this.runs[worker]?.shift() ??
      this.runs.reduce((longest, run) => (run.length > longest.length ? run : longest), []).pop()
    );
  }

  clear(): void {
    this.runs.length = 0;
  }
}
