import assert from 'node:assert/strict';
import { shortLabels } from '../../src/common/pathLabels';

describe('short labels of paths', () => {
  const cases = {
    'are last parts when those differ': { 'a/b/x.sql': 'x.sql', 'a/y.sql': 'y.sql', 'a/c/': 'c/' },
    'take the folder that is their own': {
      'src/a/x.ts': 'a/x.ts',
      'src/b/x.ts': 'b/x.ts',
      'src/x.ts': 'x.ts',
    },
    'leave out the folders that all share': {
      'app/DE/post/x.al': 'DE/…/x.al',
      'app/FR/post/x.al': 'FR/…/x.al',
    },
    'take several folders when one is not enough': {
      'a/c/x': 'a/c/x',
      'a/d/x': 'a/d/x',
      'b/c/x': 'b/c/x',
      'b/d/x': 'b/d/x',
    },
  };
  for (const [title, labels] of Object.entries(cases))
    it(title, () => assert.deepEqual(shortLabels(Object.keys(labels)), Object.values(labels)));
});
