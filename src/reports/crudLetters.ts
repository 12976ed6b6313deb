import type { UsageCounts } from '../usage/analysis';

const LETTERS = [
  ['C', 'inserts'],
  ['R', 'reads'],
  ['U', 'updates'],
  ['D', 'deletes'],
] as const;

/** "CRU", or "?" for usage whose operation is not known. */
export function crudLetters(usages: readonly UsageCounts[]): string {
  let letters = '';
  for (const [letter, count] of LETTERS) if (usages.some((usage) => usage[count] > 0)) letters += letter;
  return letters || '?';
}
