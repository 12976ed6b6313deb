import fs from 'node:fs';
import path from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;
/** The comment that esbuild leaves where a library has bundled another into its own files. */
const INNER_PACKAGE = /^\/\/ .*node_modules\/((?:@[^/\n]+\/)?[^/\n]+)\//gm;
const RULE = `\n\n${'-'.repeat(80)}\n\n`;

/** The grammars that are shipped. All are under the MIT licence; their package does not name the holders. */
export const GRAMMAR_COPYRIGHTS = {
  javascript: '2014 Max Brunsfeld',
  typescript: '2017 Max Brunsfeld',
  tsx: '2017 Max Brunsfeld',
  python: '2016 Max Brunsfeld',
  java: '2017 Ayman Nadeem',
  'c-sharp': '2014-2023 Max Brunsfeld, Damien Guard, Amaan Qureshi, and contributors',
  php: '2017 Josh Vera, GitHub; 2019 Max Brunsfeld, Amaan Qureshi, Christian Frøystad, Caleb White',
  ruby: '2016 Rob Rix',
  go: '2014 Max Brunsfeld',
};

/** The licence of every package that has bytes in the bundles, or among the copied files. */
export function thirdPartyNotices(metafiles, copiedFiles) {
  const bundled = metafiles
    .flatMap(({ outputs }) => Object.values(outputs).flatMap(({ inputs }) => Object.entries(inputs)))
    .flatMap(([file, { bytesInOutput }]) => (bytesInOutput > 0 ? [file] : []));
  const filesByPackage = new Map();
  for (const file of new Set([...bundled, ...copiedFiles])) {
    const folder = PACKAGE_FOLDER.exec(file)?.[0];
    if (folder) filesByPackage.set(folder, [...(filesByPackage.get(folder) ?? []), file]);
  }
  const notices = [...filesByPackage].flatMap(([folder, files]) => [
    noticeOf(folder),
    ...innerNotices(folder, files),
  ]);
  const grammars = Object.entries(GRAMMAR_COPYRIGHTS).map(([name, holders]) =>
    mitNotice(`tree-sitter-${name}.wasm`, holders),
  );
  const all = [...new Set([...notices, ...grammars])].sort();
  return `${['Acacia DB includes the following software.', ...all].join(RULE)}\n`;
}

function noticeOf(folder) {
  const { name, version, license } = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
  const texts = fs
    .readdirSync(folder)
    .filter((file) => /^(licen[cs]e|copying|notice)/i.test(file))
    .map((file) => fs.readFileSync(path.join(folder, file), 'utf8').trim());
  if (texts.length === 0) texts.push(...licenceInReadme(folder));
  if (texts.length === 0 && !license) throw new Error(`${name} states no licence.`);
  return [`${name} ${version}${license ? ` (${license})` : ''}`, ...texts].join('\n\n');
}

function licenceInReadme(folder) {
  const readme = fs.readdirSync(folder).find((file) => /^readme/i.test(file));
  const text = readme ? fs.readFileSync(path.join(folder, readme), 'utf8') : '';
  const section = text.split(/^#+ /m).find((part) => /^licen[cs]e/i.test(part));
  return section ? [section.trim()] : [];
}

function innerNotices(folder, files) {
  const texts = files.filter((file) => file.endsWith('.mjs')).map((file) => fs.readFileSync(file, 'utf8'));
  const names = new Set(texts.flatMap((text) => [...text.matchAll(INNER_PACKAGE)].map(([, name]) => name)));
  return [...names].map((name) => {
    if (fs.existsSync(`node_modules/${name}`)) return noticeOf(`node_modules/${name}`);
    return `${name}\n\nBuilt into ${folder.replace(/^.*node_modules\//, '')} by its authors, under its own licence.`;
  });
}

function mitNotice(name, holders) {
  const ours = fs.readFileSync('LICENSE', 'utf8');
  return `${name} (MIT)\n\nCopyright (c) ${holders}\n\n${ours.slice(ours.indexOf('Permission is')).trim()}`;
}
