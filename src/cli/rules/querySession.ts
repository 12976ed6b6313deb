import { InputError } from '../../common/errors';
import { Engine } from '../../rules/engine';
import type { Language } from '../../rules/languages';
import type { Match, Reading, SourceInput } from '../../rules/protocol';
import { print, printable } from '../output';
import { describeQueryError } from './frames';
import { addTableUses, readingFor, type SourceFlags, warnOfSkipped } from './sources';

/** Runs queries over one set of files, and numbers their results in one series. */
export class QuerySession {
  readonly languages: Language[];
  private readonly engine: Engine;
  private readonly reading: Reading;
  private readonly results: Match[] = [];

  constructor(
    readonly sources: SourceInput[],
    private readonly flags: SourceFlags,
  ) {
    this.languages = [...new Set(sources.map(({ language }) => language))];
    this.engine = new Engine(flags);
    this.reading = readingFor(flags);
  }

  /** Prints the results, and returns how many there were. */
  async run(text: string): Promise<number> {
    const query = { text, languages: this.languages };
    const verdict = await this.engine.check(query);
    if (verdict.error) throw new InputError(describeQueryError(text, verdict.error));
    // Files are read anew for each query, so the positions of their references must be too.
    if (verdict.needsTables) await addTableUses(this.sources, this.flags, this.reading);
    const outcome = await this.engine.run(this.reading, [query], this.sources);
    warnOfSkipped(outcome);
    await print(
      outcome.matches.map((match) => `$${this.results.push(match) - 1} ${describeResult(match)}\n`),
    );
    const [stop] = outcome.stopped;
    if (stop) throw new InputError(`the query was stopped at ${stop.file}: ${stop.reason}\n  ${text}`);
    return outcome.matches.length;
  }

  /** `name` is a result, such as `$0`. */
  async show(name: string, what: 'code' | 'tree'): Promise<void> {
    const match = /^\$?\d+$/.test(name) ? this.results[Number(name.replace('$', ''))] : undefined;
    const source = this.sources.find(({ file }) => file === match?.file);
    if (!match || !source) {
      const known =
        this.results.length > 0 ? `They are $0 to $${this.results.length - 1}.` : 'Run a query first.';
      throw new InputError(`"${name}" is not a result. ${known}`);
    }
    const shown = await this.engine.show(this.reading, source, match);
    await print(`${printable(shown[what].replace(/\r\n?/g, '\n').trimEnd())}\n`);
  }

  words(): Promise<string[]> {
    return this.engine.words(this.languages);
  }
}

function describeResult({ kind, file, line, column, endLine, endColumn }: Match): string {
  // The end is the node's last character, as Sylver prints it.
  return `[${kind} ${printable(file)}:${line}:${column}-${endLine}:${Math.max(1, endColumn - 1)}]`;
}
