import path from 'node:path';
import { workspace } from '../../support/workspace';

export default function twoFolders() {
  const root = workspace({
    'both.code-workspace': JSON.stringify({ folders: [{ path: 'farm' }, { path: 'zoo' }] }),
    'farm/app.sql': 'CREATE TABLE cows (id int); SELECT id FROM cows;',
    'zoo/app.sql': 'CREATE TABLE lions (id int); DELETE FROM lions;',
  });
  return path.join(root, 'both.code-workspace');
}
