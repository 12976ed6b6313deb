import fs from 'node:fs';
import path from 'node:path';
import { workspace, writeFiles } from '../../support/workspace';

/** A folder whose committed table_refs.json also names files outside it, in every way. */
export default function crafted() {
  const parent = workspace({
    'private/secret.sql': 'SELECT password FROM books',
    'app/tables_views.json': '{ "tables": ["books"] }',
    'app/shelf.sql': 'SELECT title FROM books;\n',
  });
  const root = path.join(parent, 'app');
  const secret = path.join(parent, 'private/secret.sql');
  fs.symlinkSync(secret, path.join(root, 'link.sql'));
  fs.symlinkSync(path.dirname(secret), path.join(root, 'door'));
  const names = ['../private/secret.sql', secret, 'link.sql', 'door/secret.sql'];
  const files = Object.fromEntries(
    names.map((file) => [file, [{ line: 1, column: 22, tableName: 'books' }]]),
  );
  files['shelf.sql'] = [{ line: 1, column: 19, tableName: 'books' }];
  writeFiles(root, { '.vscode/table_refs.json': JSON.stringify({ formatVersion: 1, files }) });
  return root;
}
