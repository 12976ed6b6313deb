/** Something the user gave us cannot be used. The message names the file and the cause, and is shown as it is. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

const SYSTEM_CAUSES = new Map([
  ['ENOENT', 'no such file or folder'],
  ['EACCES', 'permission denied'],
  ['EPERM', 'permission denied'],
  ['EISDIR', 'it is a folder'],
  ['ENOTDIR', 'a part of the path is not a folder'],
  ['EEXIST', 'a file is in the way'],
  ['ELOOP', 'symbolic links form a loop'],
  ['ENOSPC', 'the disk is full'],
  ['EROFS', 'the disk is read-only'],
]);

export function errorCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : undefined;
}

/** The cause in plain words, without the absolute path that system errors carry. */
export function describeError(error: unknown): string {
  return (
    SYSTEM_CAUSES.get(errorCode(error) ?? '') ?? (error instanceof Error ? error.message : String(error))
  );
}

export function isCancellation(error: unknown): boolean {
  return error instanceof Error && error.name === 'AbortError';
}
