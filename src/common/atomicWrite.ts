import fs from 'node:fs/promises';
import path from 'node:path';
import { describeError, errorCode, InputError } from './errors';

const FLUSH_CHARACTERS = 1 << 18;
let writesStarted = 0;

/** Streams `chunks` to a file beside `file`, then renames it, so that readers see the old or the new, whole. */
export async function writeAtomically(file: string, chunks: Iterable<string | Uint8Array>): Promise<void> {
  const draft = `${file}.${process.pid}-${++writesStarted}.tmp`;
  try {
    await fs.mkdir(path.dirname(file), { recursive: true });
    await removeAbandonedDrafts(file);
    await fs.writeFile(draft, gather(chunks), { flag: 'wx' });
    await fs.rename(draft, file);
  } catch (error) {
    await fs.rm(draft, { force: true }).catch(() => undefined);
    throw errorCode(error) ? new InputError(`${file}: cannot write: ${describeError(error)}`) : error;
  }
}

function* gather(chunks: Iterable<string | Uint8Array>): Generator<string | Uint8Array> {
  let pending = '';
  for (const chunk of chunks) {
    const isText = typeof chunk === 'string';
    if (isText) pending += chunk;
    if (!isText || pending.length > FLUSH_CHARACTERS) {
      yield pending;
      pending = '';
    }
    if (!isText) yield chunk;
  }
  yield pending;
}

/** A process killed while it saved leaves its draft behind. */
async function removeAbandonedDrafts(file: string): Promise<void> {
  const folder = path.dirname(file);
  for (const name of await fs.readdir(folder)) {
    const draft = /^(.*)\.(\d+)-\d+\.tmp$/.exec(name);
    if (draft?.[1] === path.basename(file) && !isRunning(Number(draft[2]))) {
      await fs.rm(path.join(folder, name), { force: true });
    }
  }
}

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}
