import { countOf, formatNumber } from '../common/text';
import type { Impact, ImpactSite, ImpactTarget, ReferencingKey } from '../insights/impact';
import { FORMAT_VERSION } from '../usage/writeResults';
import { type Block, heading, notes, paragraph, table, titled } from './document';

export const IMPACT_TITLES = {
  objects: 'Views, routines and triggers',
  referencedBy: 'Keys that point at it',
};

export function impactDocument(impact: Impact): Block[] {
  const sites = splitByOperation(impact.sites).flatMap(({ title, sites }) =>
    titled(
      2,
      `${title} (${formatNumber(sites.length)})`,
      table(
        ['Place', 'Does', 'Path'],
        sites.map((site) => [{ place: site }, site.operations.join(', '), describePath(site)]),
      ),
    ),
  );
  const objects = impact.objects.map(({ name, kind, via, definedAt }) => [
    ...[name, kind, describePath({ via }), definedAt ? { place: definedAt } : ''],
  ]);
  const keys = impact.referencedBy.map((key) => [{ table: key.table }, describeKey(key)]);
  return [
    heading(1, `Impact of ${nameOfTarget(impact)}`),
    paragraph(summarizeImpact(impact)),
    ...notes(impactCautions(impact)),
    ...sites,
    ...titled(2, IMPACT_TITLES.objects, table(['Name', 'Kind', 'Path', 'Defined at'], objects)),
    ...titled(2, IMPACT_TITLES.referencedBy, table(['Table', 'Key'], keys)),
  ];
}

export function impactJson(impact: Impact): string {
  return `${JSON.stringify({ formatVersion: FORMAT_VERSION, ...impact }, undefined, 2)}\n`;
}

/** A site that reads and writes is in both groups. */
export function splitByOperation(all: ImpactSite[]): { title: string; sites: ImpactSite[] }[] {
  return [
    { title: 'Reads', sites: all.filter(({ operations }) => operations.includes('read')) },
    { title: 'Writes', sites: all.filter(({ operations }) => operations.some((each) => each !== 'read')) },
    { title: 'Other uses', sites: all.filter(({ operations }) => operations.length === 0) },
  ];
}

export function nameOfTarget({ table, column }: ImpactTarget): string {
  return column === undefined ? table : `${table}.${column}`;
}

export function summarizeImpact({ sites, objects, referencedBy }: Impact): string {
  if (sites.length + objects.length + referencedBy.length === 0)
    return 'Nothing was found that depends on it.';
  const files = new Set(sites.map(({ file }) => file)).size;
  const indirect = sites.filter(({ via }) => via.length > 0).length;
  const share = indirect > 0 ? `, ${formatNumber(indirect)} of them indirect` : '';
  return sites.length === 0
    ? 'No code uses it.'
    : `${countOf(sites.length, 'place')} in ${countOf(files, 'file')}${share}.`;
}

export function impactCautions({ unresolvedStatements, isPartial }: Impact): string[] {
  return [
    unresolvedStatements > 0 &&
      `${countOf(unresolvedStatements, 'statement')} whose table is not known may use it too.`,
    isPartial &&
      'These are saved results, which lack columns, views and routines. Analyze again for the whole impact.',
  ].filter((caution) => caution !== false);
}

export function describePath({
  via,
  wildcard,
  within,
}: Pick<ImpactSite, 'via' | 'wildcard' | 'within'>): string {
  const path = via.length > 0 ? `through ${via.join(' → ')}` : wildcard ? 'with the whole row (*)' : 'direct';
  return within ? `${path}, in ${within}` : path;
}

export function describeKey({ columns, references, declared }: ReferencingKey): string {
  return `${columns.join(', ')} → ${references.join(', ')}${declared ? '' : ' (joined, not declared)'}`;
}
