import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'acacia-test-')));
process.on('exit', () => fs.rmSync(parent, { recursive: true, force: true }));

/** A throw-away folder holding `files`. Its name has a space, brackets and an accent, as users' folders do. */
export function workspace(files: Record<string, string | Buffer> = {}) {
  const root = fs.mkdtempSync(path.join(parent, 'my [café] '));
  writeFiles(root, files);
  return root;
}

export function writeFiles(root: string, files: Record<string, string | Buffer>) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), content);
  }
}
