import { appendTo } from './collections';

/** Each path's last part. Paths that end alike also get the folders that tell them apart: `DE/…/Sales.al`. */
export function shortLabels(paths: readonly string[]): string[] {
  const split = paths.map((path) => path.split(/(?<=\/)/));
  const byEnding = new Map<string, string[][]>();
  for (const parts of split) appendTo(byEnding, parts[parts.length - 1], parts);
  const labels = new Map<string[], string>();
  for (const [ending, alike] of byEnding) {
    const counts = new Map<string, number>();
    for (const parts of alike)
      for (const part of new Set(parts)) counts.set(part, (counts.get(part) ?? 0) + 1);
    for (const parts of alike) {
      const folders = parts.slice(0, -1);
      const own = alike.length > 1 ? folders.findLast((folder) => counts.get(folder) === 1) : undefined;
      const telling = own ? [own] : folders.filter((folder) => counts.get(folder) !== alike.length);
      const gap = telling.length > 0 && telling.at(-1) !== folders.at(-1) ? '…/' : '';
      labels.set(parts, telling.join('') + gap + ending);
    }
  }
  return split.map((parts) => labels.get(parts) ?? '');
}
