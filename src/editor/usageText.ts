import { countOf } from '../common/text';
import type { ColumnUsage, Link, TableUsage } from '../usage/analysis';

type Counts = Pick<ColumnUsage, 'usageCount' | 'reads' | 'writes'>;

/** Links with less confidence are shown as possible. */
export const CERTAIN_CONFIDENCE = 0.5;

export function dotted(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}

/** "41 reads · 6 writes". References whose operation is unknown are counted as "other". */
export function describeCounts({ usageCount, reads, writes }: Counts, showsZeros = true): string {
  if (usageCount === 0) return 'unused';
  if (reads + writes === 0) return countOf(usageCount, 'reference');
  const others = usageCount - reads - writes;
  return dotted(
    (showsZeros || reads > 0) && countOf(reads, 'read'),
    (showsZeros || writes > 0) && countOf(writes, 'write'),
    others > 0 && countOf(others, 'other', 'other'),
  );
}

/** "41 reads · 6 writes · 12 files", or "unused". */
export function describeTableUsage(usage: TableUsage): string {
  return dotted(describeCounts(usage), usage.fileFanOut > 0 && countOf(usage.fileFanOut, 'file'));
}

export function describeColumnUsage(column: ColumnUsage, table: TableUsage): string {
  return column.usageCount === 0 && table.readByWildcard
    ? 'read only with the whole row'
    : describeCounts(column);
}

export function describeUsedOnlyBy({ usedOnlyBy }: TableUsage): string | undefined {
  return usedOnlyBy.length > 0 ? `used only by ${usedOnlyBy.join(', ')}` : undefined;
}

export function describeEvidence({ evidence, confidence, sites }: Link): string {
  const uses = sites.length > 0 && countOf(sites.length, 'use');
  return dotted(confidence < CERTAIN_CONFIDENCE && 'possible', evidence.join(', '), uses);
}

/** A link as one of its tables sees it. */
export function sidesOf(
  link: Link,
  isFrom: boolean,
): { own: Link['from']; other: Link['to']; arrow: string } {
  const arrow = link.direction === 'bidirectional' ? '↔' : isFrom ? '→' : '←';
  return isFrom ? { own: link.from, other: link.to, arrow } : { own: link.to, other: link.from, arrow };
}
