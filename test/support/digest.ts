import type { Analysis } from '../../src/usage/analysis';

/** All that an analysis says, as plain data, for comparing two of them. */
export function everythingIn(analysis: Analysis) {
  const { schema, summary, links, relationships, objects, unresolved, missingTables, skipped, files } =
    analysis;
  const documents = files.map((file) => analysis.factsOf(file));
  const usage = schema.tables.map(({ name }) => [analysis.usageOf(name), analysis.columnUsageOf(name)]);
  return JSON.parse(
    JSON.stringify({
      schema,
      summary,
      links,
      relationships,
      objects,
      unresolved,
      missingTables,
      skipped,
      documents,
      usage,
    }),
  );
}
