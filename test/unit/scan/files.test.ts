import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import iconv from 'iconv-lite';
import { FileFilter } from '../../../src/common/fileFilter';
import { findFiles } from '../../../src/common/findFiles';
import { isInside, relativePath } from '../../../src/common/paths';
import { analyse, check, factsOf, projectOf } from '../../support/facts';
import { workspace } from '../../support/workspace';

const QUERY = 'SELECT 1 FROM cars';

describe('finding files', () => {
  const files = {
    '.gitignore':
      'build/\n*.gen.sql\n/top.sql\nlogs/*\n!logs/keep.sql\ndeep/**/x.sql\n\\#odd.sql\nCase.sql\n',
    'sub/.gitignore': '!wanted.gen.sql\nlocal.sql\n!build/\n',
    ...Object.fromEntries(
      `a.sql top.sql sub/top.sql a.gen.sql sub/wanted.gen.sql sub/local.sql local.sql build/a.sql sub/build/a.sql other/build/a.sql
       logs/a.sql logs/keep.sql deep/a/b/x.sql #odd.sql case.sql .hidden/a.sql`
        .split(/\s+/)
        .map((file) => [file, '']),
    ),
  };

  it('ignores what git ignores', async () => {
    const root = workspace(files);
    execFileSync('git', ['init', '-q', '.'], { cwd: root });
    const git = [
      '-c',
      'core.ignoreCase=false',
      '-c',
      'core.excludesFile=',
      'ls-files',
      '--others',
      '--exclude-standard',
      '*.sql',
    ];
    const listed = execFileSync('git', git, { cwd: root, encoding: 'utf8' }).trim().split('\n').sort();
    const query = { root, include: ['**/*.sql'], exclude: [] };
    assert.deepEqual((await findFiles(query)).files, listed);
    assert.deepEqual(
      Object.keys(files)
        .filter((file) => new FileFilter(query).accepts(file))
        .sort(),
      listed,
    );
    assert.deepEqual(
      (await findFiles({ ...query, folder: 'sub' })).files,
      listed.filter((file) => file.startsWith('sub/')),
    );
  });

  it('honours the patterns and the source folder', async () => {
    const sources = {
      'app/a.sql': QUERY,
      'app/old/b.sql': QUERY,
      'app/c.py': `"${QUERY}"`,
      'app/node_modules/d.sql': QUERY,
      'e.sql': QUERY,
    };
    assert.deepEqual((await analyse('cars(id)', sources)).files, [
      'app/a.sql',
      'app/c.py',
      'app/old/b.sql',
      'e.sql',
    ]);
    const settings = {
      sourceFolder: 'app',
      scanPatterns: ['**/*.sql', '!node_modules/**'],
      excludePatterns: ['old'],
    };
    assert.deepEqual((await analyse('cars(id)', sources, settings)).files, ['app/a.sql']);
  });

  it('survives link loops, broken links and named pipes, and says what it skipped', async () => {
    const project = projectOf('cars(id)', {
      'a.sql': QUERY,
      'binary.sql': Buffer.from(`\0\0\0\x01\0\0${QUERY}`),
    });
    fs.symlinkSync('.', path.join(project.root, 'again'));
    fs.symlinkSync('a.sql', path.join(project.root, 'linked.sql'));
    fs.symlinkSync('loop.sql', path.join(project.root, 'loop.sql'));
    fs.symlinkSync('nowhere', path.join(project.root, 'broken.sql'));
    execFileSync('mkfifo', [path.join(project.root, 'pipe.sql')]);
    const analysis = await project.analyze();
    assert.deepEqual(analysis.files, ['a.sql', 'linked.sql']);
    assert.deepEqual(analysis.skipped, [
      { file: 'broken.sql', reason: 'no such file or folder' },
      { file: 'loop.sql', reason: 'symbolic links form a loop' },
      { file: 'pipe.sql', reason: 'not a regular file' },
    ]);
  });

  it('lists a file that vanishes during the scan', async () => {
    const project = projectOf('cars(id)', { 'a.sql': QUERY, 'b.sql': QUERY });
    const analysis = await project.analyze({
      onProgress: () => fs.rmSync(path.join(project.root, 'b.sql'), { force: true }),
    });
    assert.deepEqual(
      [analysis.files, analysis.skipped],
      [['a.sql'], [{ file: 'b.sql', reason: 'no such file or folder' }]],
    );
  });

  it('lists a source file with a stray NUL byte', async () => {
    const { skipped } = await analyse('cars(id)', { 'a.sql': `${QUERY}\0;` });
    assert.deepEqual(skipped, [{ file: 'a.sql', reason: 'it holds a NUL byte' }]);
  });

  it('lists a file past the size limit', async () => {
    const project = projectOf('cars(id)', { 'dump.sql': ' '.repeat(5000) });
    fs.truncateSync(path.join(project.root, 'dump.sql'), 65 * 1024 * 1024);
    assert.deepEqual((await project.analyze()).skipped, [{ file: 'dump.sql', reason: 'larger than 64 MB' }]);
  });

  it('takes Windows paths whatever the case of the drive letter', () => {
    assert.equal(relativePath('c:\\My Code', 'C:\\My Code\\src\\a.sql', path.win32), 'src/a.sql');
    assert.equal(isInside('c:\\code', 'C:\\code\\a', path.win32), true);
    assert.equal(isInside('c:\\code', 'd:\\code\\a', path.win32), false);
    assert.equal(isInside('c:\\code', 'c:\\code2\\a', path.win32), false);
  });
});

describe('decoding', () => {
  const text = '-- é €\nSELECT année FROM /* ß */ société;\n';
  const saved = {
    'a byte-order mark': iconv.encode(text, 'utf8', { addBOM: true }),
    'UTF-16': iconv.encode(text, 'utf16le', { addBOM: true }),
    'UTF-16, big-endian': iconv.encode(text, 'utf16be', { addBOM: true }),
    'UTF-16 with no mark': iconv.encode(text, 'utf16le'),
    'windows-1252': iconv.encode(text, 'windows-1252'),
    'UTF-8 with a stray byte': Buffer.concat([Buffer.from(text), Buffer.from([0x2d, 0x2d, 0xe9])]),
    CRLF: text.replaceAll('\n', '\r\n'),
    CR: text.replaceAll('\n', '\r'),
  };
  for (const [form, content] of Object.entries(saved)) {
    it(form, () =>
      check('société(année)', { 'a.sql': content }, { at: 'société@2:27', columns: 'société.année' }),
    );
  }

  it("picks the code page that spells the schema's names", () =>
    check(
      'заказы(id) 注文(id)',
      {
        'a.sql': iconv.encode('SELECT id FROM ЗАКАЗЫ', 'win1251'),
        'b.sql': iconv.encode('DELETE FROM 注文', 'shift_jis'),
      },
      { uses: 'R заказы, D 注文' },
    ));

  it('takes the code page from the setting, and refuses an unknown one', async () => {
    const files = { 'a.sql': iconv.encode('/* 表 */ SELECT 1 FROM cars', 'shift_jis') };
    assert.deepEqual(factsOf(await analyse('cars(id)', files, { fallbackEncoding: 'shift_jis' })).at, [
      'cars@1:23',
    ]);
    await assert.rejects(
      analyse('cars(id)', files, { fallbackEncoding: 'klingon' }),
      /"klingon" is not a known encoding/,
    );
  });
});

describe('a language with no reader', () => {
  const files = { 'a.rpg': 'CHAIN CARS', 'a.js': 'let cars' };
  it('gives mentions', () =>
    check('cars(id)', files, { used: '', mentions: 'cars' }, { scanPatterns: ['a.*'] }));
  it('counts them when asked, and only them', () =>
    check('cars(id)', files, { at: 'cars@1:7' }, { scanPatterns: ['a.*'], countMentions: true }));
});
