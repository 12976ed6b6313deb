/** The only entry that loads tree-sitter. It answers one request at a time; see `protocol.ts`. */
import { parentPort, workerData } from 'node:worker_threads';
import { getOrCreate } from '../common/collections';
import { describeError } from '../common/errors';
import { DATABASE_KINDS } from './database/nodes';
import { grammarFor, grammarsOf, type Language } from './languages';
import type { Area, Match, Operations, Reading, Request, SourceInput } from './protocol';
import { READING, STATUS } from './protocol';
import { checkSize, readSource } from './readSource';
import { search } from './search';
import { suppressionsOf } from './suppression';
import { type Pattern, QueryError } from './sylq/ast';
import { MEMBER_NAMES, unknownName, usedNames, type Vocabulary } from './sylq/check';
import { NEEDS_TABLES } from './sylq/members';
import { parseQuery } from './sylq/parse';
import { KEYWORDS } from './sylq/tokens';
import { loadGrammar } from './syntax/grammar';
import type { SyntaxNode } from './syntax/node';
import { printTree } from './syntax/print';
import { Source } from './syntax/source';

const EXCERPT_BEFORE = 80;
const EXCERPT_AFTER = 160;

type Input<Name extends keyof Operations> = Parameters<Operations[Name]>[0];
type Output<Name extends keyof Operations> = Promise<ReturnType<Operations[Name]>>;

const status = workerData as Int32Array;
const patterns = new Map<string, Pattern>();
const OPERATIONS = { check, words, run, show };

// What throws here ends the worker, and the engine names the file that it was at.
parentPort?.on('message', async ({ name, input }: Request) => {
  parentPort?.postMessage(await OPERATIONS[name](input as never));
});

async function check({ text, languages }: Input<'check'>): Output<'check'> {
  try {
    const used = usedNames(parseQuery(text));
    let error: QueryError | undefined;
    // A name need only be in one of the languages, so the further grammars are often never loaded.
    for (let count = 1; count <= languages.length && (count === 1 || error); count++)
      error = unknownName(used, await vocabularyOf(languages.slice(0, count)));
    if (error) throw error;
    return { needsTables: [...used.kinds, ...used.members].some(({ name }) => NEEDS_TABLES.includes(name)) };
  } catch (error) {
    if (error instanceof QueryError) return { error: { message: error.message, at: error.at } };
    throw error;
  }
}

async function words(languages: Input<'words'>): Output<'words'> {
  const { kinds, fields } = await vocabularyOf(languages);
  return [...new Set([...kinds, ...fields, ...MEMBER_NAMES, ...KEYWORDS])].sort();
}

async function vocabularyOf(languages: readonly Language[]): Promise<Vocabulary> {
  const grammars = await Promise.all(languages.flatMap(grammarsOf).map(loadGrammar));
  return {
    kinds: [...grammars.flatMap(({ kinds }) => kinds), ...DATABASE_KINDS.keys()],
    fields: grammars.flatMap(({ fields }) => fields),
  };
}

async function run({ queries, sources, ...reading }: Input<'run'>): Output<'run'> {
  const result: Awaited<Output<'run'>> = { matches: [], skipped: [] };
  for (const [index, input] of sources.entries()) {
    Atomics.store(status, STATUS.source, index);
    announce(READING);
    const source = await open(input, reading);
    if (typeof source === 'string') {
      result.skipped.push({ file: input.file, reason: source });
      continue;
    }
    let isSuppressed: ReturnType<typeof suppressionsOf> | undefined;
    for (const [number, query] of queries.entries()) {
      if (!query?.languages.includes(input.language)) continue;
      announce(number);
      const pattern = getOrCreate(patterns, query.text, () => parseQuery(query.text));
      for (const node of search(pattern, source)) {
        if (query.ruleId === undefined || !(isSuppressed ??= suppressionsOf(source))(query.ruleId, node))
          result.matches.push(describeMatch(node, number));
      }
    }
    source.dispose();
  }
  announce(READING);
  return result;
}

async function show({ source: input, area, ...reading }: Input<'show'>): Output<'show'> {
  const source = await open(input, reading);
  if (typeof source === 'string') return { failure: source };
  try {
    const { shown, marked } = nodesAt(source, area);
    if (!shown) return { failure: 'the file has changed since the query ran' };
    return { code: shown.text, tree: printTree(shown, marked) };
  } finally {
    source.dispose();
  }
}

function nodesAt(source: Source, area: Area): { shown?: SyntaxNode; marked?: SyntaxNode } {
  if (area.endLine > source.lines.count) return {};
  const start = source.lines.startOf(area.line) + area.column - 1;
  const end = source.lines.startOf(area.endLine) + area.endColumn - 1;
  const smallest = source.nodeAround(start, end);
  if (!area.kind) {
    let shown = smallest;
    while (shown.parent && !shown.holdsStatements && !shown.parent.holdsStatements) shown = shown.parent;
    return { shown, marked: smallest };
  }
  const isWanted = (node: SyntaxNode): boolean =>
    node.kind === area.kind && node.start === start && node.end === end;
  if (area.kind === 'TableReference') return { shown: smallest };
  return { shown: (DATABASE_KINDS.get(area.kind)?.(source) ?? source.allNodes()).find(isWanted) };
}

/** The file, or the reason to skip it. */
async function open(
  { file, language, text, tableUses }: SourceInput,
  reading: Reading,
): Promise<Source | string> {
  try {
    text ??= readSource(file, reading);
    checkSize(text.length);
  } catch (error) {
    return describeError(error);
  }
  return new Source({
    file,
    text,
    tableUses,
    grammar: await loadGrammar(grammarFor(language, file)),
    reading: whileReading,
  });
}

function announce(query: number): void {
  Atomics.store(status, STATUS.query, query);
  Atomics.add(status, STATUS.step, 1);
}

function whileReading<Result>(work: () => Result): Result {
  const query = Atomics.load(status, STATUS.query);
  announce(READING);
  const result = work();
  announce(query);
  return result;
}

function describeMatch({ source, kind, start, end }: SyntaxNode, query: number): Match {
  const { line, column } = source.lines.positionAt(start);
  const { line: endLine, column: endColumn } = source.lines.positionAt(end);
  const before = Math.min(column - 1, EXCERPT_BEFORE);
  const [excerpt] = source.text.slice(start - before, start + EXCERPT_AFTER).split(/[\r\n]/, 1);
  return {
    query,
    file: source.file,
    kind,
    line,
    column,
    endLine,
    endColumn,
    excerpt,
    excerptColumn: column - before,
  };
}
