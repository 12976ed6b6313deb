import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';

/** Holds `text` against a file of the project. `UPDATE_SNAPSHOTS=1 npm test` rewrites the file. */
export function matchesFile(projectPath: string, text: string) {
  const file = path.join(__dirname, '../..', projectPath);
  if (process.env.UPDATE_SNAPSHOTS) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  }
  assert.equal(text, fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n'));
}
