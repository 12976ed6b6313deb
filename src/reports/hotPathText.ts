/** What the Hot Paths view, the command line and the reports all say in the same words. */
import { countOf, formatNumber } from '../common/text';
import type { ColdTable } from '../insights/coldTables';
import { type HotPathReport, READS_PER_WRITE } from '../insights/hotPaths';
import { DIALECTS } from '../insights/indexDdl';
import { someOf } from './document';

export const SECTION_TITLES = {
  tables: 'Top Hot Tables',
  edges: 'Top Join Paths',
  indexSuggestions: 'Index Suggestions',
  cacheCandidates: 'Cache Candidates',
  coldTables: 'Cold / Unused Tables',
};
export const COLD_TITLES = {
  usedOnlyByObjects: 'In use, but only by views or routines',
  writeOnlyTables: 'Written, never read',
  unnamedColumns: 'Columns never named',
};
export const NOT_TRAFFIC = 'These count places in the code, not run-time traffic.';

export type Section = keyof typeof SECTION_TITLES;

export function whyEmpty(section: Section, { inputs, settings }: HotPathReport): string {
  if (inputs.tables === 0) return 'No schema was found, and no SQL to infer one from.';
  if (section === 'coldTables') return 'Every table is in use.';
  if (section === 'tables' || inputs.usedTables === 0)
    return `No statement or mapping uses a table in the ${countOf(inputs.scannedFiles, 'file')} scanned.`;
  if (section === 'cacheCandidates')
    return `No table has ${countOf(Math.ceil(inputs.usageThreshold), 'use')} or more, ${READS_PER_WRITE} reads for each write, and joins to at most ${countOf(settings.cacheCandidateMaxJoinDegree, 'table')}.`;
  if (inputs.edges > 0)
    return `The columns of the ${countOf(inputs.hotEdges, 'strongest join path')} all lead a key or an index, or belong to views.`;
  return inputs.linksUnderConfidence > 0
    ? `No join has a confidence of ${settings.minLinkConfidence} or more; ${countOf(inputs.linksUnderConfidence, 'link has', 'links have')} less.`
    : 'No join was found in the code.';
}

/** What to know before acting on a section. */
export function cautionsOf(section: Section, report: HotPathReport): string[] {
  const { inputs, unresolved, indexSuggestions } = report;
  if (section === 'indexSuggestions' && indexSuggestions.length > 0 && !inputs.schemaHasIndexes)
    return ['The schema gives no indexes, so some of these may exist already.'];
  if (section !== 'coldTables') return [];
  return [
    unresolved.length > 0 &&
      `${countOf(unresolved.length, 'statement is', 'statements are')} unresolved: the table is not known, and may be one that looks unused.`,
    inputs.skippedFiles > 0 &&
      `${countOf(inputs.skippedFiles, 'file was', 'files were')} skipped, and may use any table.`,
    inputs.isRestored &&
      'These are saved results, which may lack views and routines. Analyze again before you drop anything.',
  ].filter((caution) => caution !== false);
}

export function describeCold({ status, mentions, referencedBy }: ColdTable): string {
  const seen = mentions > 0 ? `${status} (${formatNumber(mentions)})` : status;
  return referencedBy.length > 0 ? `${seen}; foreign keys from ${someOf(referencedBy, 3)}` : seen;
}

export function describeDialect({ dialect }: HotPathReport): string {
  return DIALECTS[dialect].title;
}

export function formatScore(score: number): string {
  return score < 1000 ? score.toFixed(1) : formatNumber(Math.round(score));
}
