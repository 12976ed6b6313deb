import path from 'node:path';
import { type Command, Option } from 'commander';
import { InputError } from '../common/errors';
import { countOf } from '../common/text';
import { Engine, type Outcome } from '../rules/engine';
import { describeStop, type Rule, SEVERITIES, type Severity } from '../rules/rule';
import { toSarif } from '../rules/sarif';
import { print, printable, warn } from './output';
import { codeFrame } from './rules/frames';
import {
  addTableUses,
  findSources,
  readingFor,
  type SourceFlags,
  warnOfSkipped,
  withSourceFlags,
} from './rules/sources';

interface RulesetFlags extends SourceFlags {
  rulesets: string[];
  format: 'text' | 'json' | 'sarif';
  failOn: Severity | 'never';
}

const HAS_FINDINGS = 1;

export function addRulesetCommand(program: Command): void {
  const command = program
    .command('ruleset')
    .description('check code against rulesets')
    .command('run')
    .description('print the findings of rulesets')
    .requiredOption('--rulesets <file...>', 'YAML files, or builtin:database')
    .addOption(
      new Option('--format <format>', 'how to print').choices(['text', 'json', 'sarif']).default('text'),
    )
    .addOption(
      new Option('--fail-on <severity>', 'exit with 1 on a finding this grave')
        .choices([...SEVERITIES, 'never'])
        .default('error'),
    );
  withSourceFlags(command).action(runRulesets);
}

async function runRulesets(flags: RulesetFlags): Promise<void> {
  const reading = readingFor(flags);
  const engine = new Engine(flags);
  const [rules, found] = await Promise.all([
    loadRules(flags.rulesets, reading.root, engine),
    findSources(flags),
  ]);
  const sources = found.filter(({ language }) => rules.some(({ languages }) => languages.includes(language)));
  const idle = rules.filter(({ languages }) => !sources.some(({ language }) => languages.includes(language)));
  for (const id of new Set(idle.map(({ rulesetId }) => rulesetId)))
    warn(`no file is in the language of the ruleset ${id}`);
  if (rules.some((rule) => rule.needsTables && !idle.includes(rule)))
    await addTableUses(sources, flags, reading);

  const outcome = await engine.run(reading, rules, sources).finally(() => engine.dispose());
  warnOfSkipped(outcome);
  const failing: readonly string[] = SEVERITIES.slice(
    0,
    SEVERITIES.findIndex((level) => level === flags.failOn) + 1,
  );
  if (outcome.matches.some(({ query }) => failing.includes(rules[query].severity)))
    process.exitCode = HAS_FINDINGS;
  if (flags.format === 'text') await print(asText(rules, outcome, sources.length - outcome.skipped.length));
  else {
    const report = flags.format === 'json' ? asJson(rules, outcome) : toSarif(reading.root, rules, outcome);
    await print(`${JSON.stringify(report, null, 2)}\n`);
  }
  if (outcome.stopped.length > 0)
    throw new InputError(outcome.stopped.map((stop) => describeStop(rules[stop.query], stop)).join('\n'));
}

async function loadRules(names: string[], root: string, engine: Engine): Promise<Rule[]> {
  const { loadRuleset } = await import('../rules/ruleset');
  const rulesets: Rule[][] = [];
  for (const name of new Map(names.map((name) => [path.resolve(name), name])).values())
    rulesets.push(await loadRuleset(name, root, engine));
  return rulesets.flat();
}

function* asText(rules: Rule[], { matches }: Outcome, files: number): Iterable<string> {
  for (const match of matches) {
    const { severity, message, ruleId, note } = rules[match.query];
    yield printable(`${match.file}:${match.line}:${match.column}: ${severity}: ${message} [${ruleId}]\n`);
    yield `${codeFrame(match)}\n${note ? printable(`      = ${note.replaceAll('\n', '\n        ')}\n`) : ''}\n`;
  }
  const counts = SEVERITIES.flatMap((severity) => {
    const count = matches.filter(({ query }) => rules[query].severity === severity).length;
    return count > 0 ? countOf(count, severity, severity === 'info' ? severity : undefined) : [];
  });
  const found =
    counts.length > 0 ? `${countOf(matches.length, 'finding')} (${counts.join(', ')})` : 'No findings';
  yield `${found} in ${countOf(files, 'file')}, with ${countOf(rules.length, 'rule')}.\n`;
}

function asJson(rules: Rule[], { matches, skipped, stopped }: Outcome): object {
  return {
    findings: matches.map(({ query, file, line, column, endLine, endColumn }) => {
      const { ruleId, rulesetId, message, severity, category, note } = rules[query];
      return { ruleId, message, severity, file, line, column, endLine, endColumn, rulesetId, category, note };
    }),
    skipped,
    stopped: stopped.map(({ query, file, reason }) => ({ ruleId: rules[query].ruleId, file, reason })),
  };
}
