import path from 'node:path';
import { workspace } from '../../support/workspace';

/** Two folders with a schema each, and one with none. */
export default function folders() {
  const root = workspace({
    'all.code-workspace': JSON.stringify({
      folders: [{ path: 'library' }, { path: 'zoo' }, { path: 'bare' }],
    }),
    'library/schema.sql': 'CREATE TABLE books (id int PRIMARY KEY, title text);\n',
    'library/app.py': 'run("SELECT title FROM books")\nrun("DELETE FROM books")\n',
    'zoo/.vscode/settings.json': '{ "acaciaDb.tablesViewsFile": "names.json" }',
    'zoo/names.json': '{ "tables": ["animals"] }',
    'zoo/other.sql': 'CREATE TABLE keepers (id int);\n',
    'zoo/app.py': 'run("SELECT 1 FROM animals")\n',
    'bare/app.py': 'run("SELECT t.id FROM trips t JOIN cars c ON c.id = t.car_id")\n',
  });
  return path.join(root, 'all.code-workspace');
}
