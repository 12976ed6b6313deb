import { Pacer } from '../common/pacer';
import type { Settings } from '../common/settings';
import { compareText } from '../common/text';
import type { Analysis } from '../usage/analysis';
import type { EdgeMetrics } from './joinPaths';

export interface TableMetrics {
  name: string;
  usageCount: number;
  reads: number;
  writes: number;
  fileFanOut: number;
  /** Other tables that the code joins to this one's key. */
  joinDegreeIn: number;
  /** Other tables whose key the code joins this one to. */
  joinDegreeOut: number;
  /** PageRank over the edges, weighted by their scores. It adds up to 1 over the schema. */
  centrality: number;
  hotScore: number;
}

const DAMPING = 0.85;
const MAX_ROUNDS = 200;
const TOLERANCE = 1e-10;

/** Every table of the schema, the hottest first. */
export async function computeTableMetrics(
  analysis: Analysis,
  edges: readonly EdgeMetrics[],
  weights: Settings['hotPath']['weights'],
): Promise<TableMetrics[]> {
  const pacer = new Pacer();
  const tables: TableMetrics[] = [];
  for (const { name } of analysis.schema.tables) {
    const { usageCount, reads, writes, fileFanOut } = analysis.usageOf(name);
    const unranked = { joinDegreeIn: 0, joinDegreeOut: 0, centrality: 0, hotScore: 0 };
    tables.push({ name, usageCount, reads, writes, fileFanOut, ...unranked });
    if (pacer.due) await pacer.pause();
  }
  const indexOf = new Map(tables.map(({ name }, index) => [name, index]));
  const arcs = edges
    .filter(({ from, to }) => from !== to)
    .map(({ from, to, edgeScore }) => ({
      from: indexOf.get(from)!,
      to: indexOf.get(to)!,
      weight: edgeScore,
    }));
  for (const { from, to } of arcs) {
    tables[from].joinDegreeOut++;
    tables[to].joinDegreeIn++;
  }
  const ranks = await pageRank(tables.length, arcs, pacer);
  tables.forEach((table, index) => {
    table.centrality = ranks[index];
    if (table.usageCount === 0) return;
    table.hotScore =
      Math.log(1 + table.usageCount) ** weights.usage *
      (1 + joinDegreeOf(table)) ** weights.joins *
      Math.sqrt(table.fileFanOut) ** weights.fanOut;
  });
  return tables.sort(
    (a, b) => b.hotScore - a.hotScore || b.usageCount - a.usageCount || compareText(a.name, b.name),
  );
}

export function joinDegreeOf({ joinDegreeIn, joinDegreeOut }: TableMetrics): number {
  return joinDegreeIn + joinDegreeOut;
}

/** By linear interpolation between the two nearest ranks. 0 for no values. */
export function quantileOf(values: readonly number[], quantile: number): number {
  if (values.length === 0) return 0;
  const sorted = Float64Array.from(values).sort();
  const rank = (sorted.length - 1) * quantile;
  const below = sorted[Math.floor(rank)];
  return below + (sorted[Math.ceil(rank)] - below) * (rank % 1);
}

/** A table that refers to none shares its rank among all. */
async function pageRank(
  count: number,
  arcs: readonly { from: number; to: number; weight: number }[],
  pacer: Pacer,
): Promise<Float64Array> {
  const outgoing = new Float64Array(count);
  for (const { from, weight } of arcs) outgoing[from] += weight;
  let ranks = new Float64Array(count).fill(1 / count);
  for (let round = 0, change = Infinity; round < MAX_ROUNDS && change > TOLERANCE; round++) {
    const dangling = ranks.reduce((sum, rank, table) => (outgoing[table] > 0 ? sum : sum + rank), 0);
    const next = new Float64Array(count).fill((1 - DAMPING + DAMPING * dangling) / count);
    for (const { from, to, weight } of arcs)
      if (weight > 0) next[to] += (DAMPING * ranks[from] * weight) / outgoing[from];
    change = next.reduce((sum, rank, table) => sum + Math.abs(rank - ranks[table]), 0);
    ranks = next;
    if (pacer.due) await pacer.pause();
  }
  return ranks;
}
