import { closest } from 'fastest-levenshtein';

const COMPARED_CHARACTERS = 80;

/** A sentence, with a space before it, that offers the valid name nearest to `name`. */
export function didYouMean(name: string, valid: Iterable<string>): string {
  const plain = (text: string): string =>
    text.slice(0, COMPARED_CHARACTERS).toLowerCase().replaceAll('_', '');
  const byPlainName = new Map([...valid].map((candidate) => [plain(candidate), candidate]));
  if (byPlainName.size === 0) return '';
  return ` Did you mean "${byPlainName.get(closest(plain(name), [...byPlainName.keys()]))}"?`;
}
