import readline from 'node:readline';
import { InputError } from '../../common/errors';
import { countOf } from '../../common/text';
import { didYouMean } from '../../rules/suggestion';
import { splitQueries } from '../../rules/sylq/tokens';
import { print, printable } from '../output';
import type { QuerySession } from './querySession';

const PROMPT = 'λ> ';
const CONTINUATION = '.. ';
const HISTORY_LINES = 1000;
const COMMANDS = [':print', ':print_ast', ':help', ':quit'];
const HELP = `match <pattern> [when <condition>];   run a query, which may span lines
:print $0                             show a result's code
:print_ast $0                         show its tree, with the names of the fields
:quit                                 leave, as do Ctrl+C and Ctrl+D
Tab completes kinds, fields and properties. The arrow keys bring back earlier lines.
`;

/** Reads queries and commands until the input ends. A fault is printed, and the next line is read. */
export async function runRepl(session: QuerySession): Promise<void> {
  const words = [...(await session.words()), ...COMMANDS];
  note(
    `${countOf(session.sources.length, 'file')} (${session.languages.join(', ')}). End a query with ";". :help lists the commands.`,
  );
  const lines = readline.createInterface({
    input: process.stdin,
    output: process.stdout,
    historySize: HISTORY_LINES,
    removeHistoryDuplicates: true,
    completer: (line: string) => complete(line, words),
  });
  let isOpen = true;
  lines.on('close', () => (isOpen = false));
  // Leaves at once, also while a query is running.
  const leave = (): never => process.exit();
  lines.on('SIGINT', leave);
  process.on('SIGINT', leave);

  let pending = '';
  const prompt = (): void => {
    lines.setPrompt(pending ? CONTINUATION : PROMPT);
    if (isOpen) lines.prompt();
  };
  prompt();
  for await (const line of lines) {
    // Piped input is not echoed, so nothing has ended the prompt's line.
    if (!process.stdin.isTTY) await print('\n');
    if (/^\s*:(?:quit|q|exit)\s*;?\s*$/.test(line)) return lines.close();
    if (!pending && line.trimStart().startsWith(':')) await attempt(() => runCommand(line, session));
    else {
      const { queries, rest } = splitQueries(`${pending}${line}\n`);
      pending = rest.replace(/^\s*(?:\/\/.*\s*)?/, '');
      for (const query of queries) await attempt(() => runQuery(query, session));
    }
    prompt();
  }
  if (pending) await attempt(() => runQuery(pending, session));
}

export function complete(line: string, words: readonly string[]): [string[], string] {
  const typed = /^:\w*$|\w*$/.exec(line)?.[0] ?? '';
  return [words.filter((word) => word.startsWith(typed)), typed];
}

async function runQuery(query: string, session: QuerySession): Promise<void> {
  if (query !== ';' && (await session.run(query)) === 0) note('No matches.');
}

function runCommand(line: string, session: QuerySession): Promise<void> {
  const [command, argument = ''] = line.replaceAll(';', ' ').trim().split(/\s+/);
  if (command === ':print') return session.show(argument, 'code');
  if (command === ':print_ast') return session.show(argument, 'tree');
  if (command === ':help') return print(HELP);
  throw new InputError(`Unknown command "${command}".${didYouMean(command, COMMANDS)}`);
}

async function attempt(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    note(`error: ${error.message}`);
  }
}

function note(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}
