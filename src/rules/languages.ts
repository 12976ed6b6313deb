import path from 'node:path';
import { InputError } from '../common/errors';
import { didYouMean } from './suggestion';

/** Each language's grammars, with the endings of the files that each reads. */
const GRAMMARS = {
  javascript: { javascript: ['.js', '.jsx', '.mjs', '.cjs'] },
  typescript: { typescript: ['.ts', '.mts', '.cts'], tsx: ['.tsx'] },
  python: { python: ['.py', '.pyi', '.pyw'] },
  java: { java: ['.java'] },
  csharp: { 'c-sharp': ['.cs', '.csx'] },
  php: { php: ['.php', '.phtml', '.inc'] },
  ruby: { ruby: ['.rb', '.rake', '.gemspec'] },
  go: { go: ['.go'] },
};

export type Language = keyof typeof GRAMMARS;
export const LANGUAGES = Object.keys(GRAMMARS) as Language[];

const OTHER_NAMES = new Map<string, Language>([
  ['js', 'javascript'],
  ['jsx', 'javascript'],
  ['javascriptreact', 'javascript'],
  ['ts', 'typescript'],
  ['tsx', 'typescript'],
  ['typescriptreact', 'typescript'],
  ['py', 'python'],
  ['c#', 'csharp'],
  ['c-sharp', 'csharp'],
  ['golang', 'go'],
]);
const SYLVER_SPEC = /^https:\/\/github\.com\/sylver-dev\/(\w+)(?:\.git)?#\w+\.ya?ml$/;

export function findLanguage(name: string): Language | undefined {
  const lower = name.toLowerCase();
  return LANGUAGES.find((language) => language === lower) ?? OTHER_NAMES.get(lower);
}

/** Takes a name, or the address of one of Sylver's language specifications, which stands for the built-in grammar. */
export function resolveLanguage(name: string): Language {
  const language = findLanguage(SYLVER_SPEC.exec(name)?.[1] ?? name);
  if (language) return language;
  const cause = /[:/\\.]/.test(name)
    ? `"${name}" is not a built-in grammar, and no specification is downloaded or read.`
    : `Unknown language "${name}".${didYouMean(name, LANGUAGES)}`;
  throw new InputError(`${cause} The languages are ${LANGUAGES.join(', ')}.`);
}

export function languageOfFile(file: string): Language | undefined {
  return LANGUAGES.find((language) => grammarByEnding(language, file));
}

export function grammarsOf(language: Language): string[] {
  return Object.keys(GRAMMARS[language]);
}

export function grammarFor(language: Language, file: string): string {
  return grammarByEnding(language, file) ?? grammarsOf(language)[0];
}

function grammarByEnding(language: Language, file: string): string | undefined {
  const ending = path.extname(file).toLowerCase();
  return Object.entries(GRAMMARS[language]).find(([, endings]) => endings.includes(ending))?.[0];
}
