/**
 * Times three rules beside ast-grep: `node test/bench/rules.mjs [folder] [--runs <n>]`, after a build.
 * It reads the folder's JavaScript, or generates a seeded folder. Both tools must report the same findings.
 */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { require as requireTypeScript } from 'tsx/cjs/api';
import { stringify } from 'yaml';

const { inTurn, printRow, timeNode, timeProcess } = requireTypeScript('./measure.ts', import.meta.url);
const CLI = path.join(import.meta.dirname, '../../dist/cli.js');
const GENERATED_FILES = 2000;
const FUNCTIONS_PER_FILE = 12;

const RULES = [
  {
    id: 'loose_equality',
    query: 'match BinaryExpression(operator: EqEq)',
    rule: { kind: 'binary_expression', has: { field: 'operator', regex: '^==$' } },
  },
  {
    id: 'console_log',
    query: "match CallExpression(function: 'console.log')",
    rule: { kind: 'call_expression', has: { field: 'function', regex: '^console\\.log$' } },
  },
  {
    // No word rules a file out for this one, so both tools parse every file.
    id: 'await_in_loop',
    query: 'match a@AwaitExpression when any a.parents() match ForInStatement',
    rule: { kind: 'await_expression', inside: { kind: 'for_in_statement', stopBy: 'end' } },
  },
];

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string', default: '5' } },
});
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'acacia-bench-'));
try {
  compare(positionals[0] ? path.resolve(positionals[0]) : generate(path.join(scratch, 'code')));
} finally {
  fs.rmSync(scratch, { recursive: true, force: true });
}

function compare(folder) {
  const ruleset = path.join(scratch, 'bench.ruleset.yaml');
  const rules = RULES.map(({ id, query }) => ({ id, query, message: id, severity: 'warning' }));
  fs.writeFileSync(ruleset, stringify({ id: 'bench', language: 'javascript', rules }));
  const ours = ['ruleset', 'run', '--files', folder, '--rulesets', ruleset, '--format', 'json'];

  const inline = RULES.map(({ id, rule }) => stringify({ id, language: 'JavaScript', rule })).join('---\n');
  // ast-grep would also read the scripts in HTML, and what our default settings leave out.
  const left = ['*.{min,bundle}.js', '**/{node_modules,bower_components,vendor,dist}/**'];
  const globs = ['*.{js,jsx,mjs,cjs}', ...left.map((glob) => `!${glob}`)].flatMap((glob) => [
    '--globs',
    glob,
  ]);
  const theirs = ['scan', '--inline-rules', inline, '--json=compact', ...globs, folder];
  const astGrep = findAstGrep();

  const outputOf = (command, args) => JSON.parse(spawnSync(command, args, { maxBuffer: 1 << 30 }).stdout);
  const counts = [
    outputOf(process.execPath, [CLI, ...ours]).findings.length,
    outputOf(astGrep, theirs).length,
  ];
  if (counts[0] !== counts[1])
    throw new Error(`We have ${counts[0]} findings, and ast-grep has ${counts[1]}.`);

  const medians = inTurn(Number(values.runs), {
    'ast-grep scan': () => timeProcess(astGrep, theirs),
    'acacia-db ruleset run': () => timeNode(CLI, ours),
  });
  console.log(
    `${positionals[0] ?? `${GENERATED_FILES} generated files`}: ${counts[0]} findings, medians of ${values.runs} runs`,
  );
  for (const [name, sample] of Object.entries(medians))
    printRow(name, sample, medians['ast-grep scan'].seconds);
}

/** The binary itself, since the package's launcher would add the start of Node to its time. */
function findAstGrep() {
  const scope = path.join(createRequire(import.meta.url).resolve('@ast-grep/cli/package.json'), '../..');
  const name = fs
    .readdirSync(scope)
    .find((entry) => entry.startsWith(`cli-${process.platform}-${process.arch}`));
  if (!name) throw new Error('No ast-grep binary is installed for this platform.');
  return path.join(scope, name, process.platform === 'win32' ? 'ast-grep.exe' : 'ast-grep');
}

function generate(folder) {
  const word = fc.constantFrom('order', 'invoice', 'customer', 'stock', 'price', 'total', 'cart', 'refund');
  const common = [
    (a, b) => `const ${a}List = ${b}.items.filter((item) => item.${a} === options.${b}).map(toRow);`,
    (a, b) => `if (${a}.count > ${b}.limit && !${a}.closed) { report({ ${a}, reason: 'over ${b}' }); }`,
    (a, b) => `for (const entry of ${a}.lines) { ${b}.sum += entry.amount * rateOf(entry, 2); }`,
    (a, b) => `${a}.${b} = await store.load(\`${a}/\${id}\`, { fresh: true, retries: 3 });`,
    (a, b) => `// The ${a} follows its ${b}.\n  notify(${a}, ${b} ?? null);`,
  ];
  const faulty = [
    (a, b) => `if (${a} == ${b}) return;`,
    (a) => `console.log(${a});`,
    (a, b) => `for (const ${a} of ${b}s) await save(${a});`,
  ];
  const form = fc.oneof({ arbitrary: fc.constantFrom(...common), weight: 100 }, fc.constantFrom(...faulty));
  const statement = fc.tuple(form, word, word).map(([write, a, b]) => `  ${write(a, b)}\n`);
  const body = fc.array(statement, { minLength: 3, maxLength: 12 }).map((lines) => lines.join(''));
  const file = fc.array(body, { minLength: FUNCTIONS_PER_FILE, maxLength: FUNCTIONS_PER_FILE });
  fs.mkdirSync(folder);
  fc.sample(file, { seed: 7, numRuns: GENERATED_FILES, unbiased: true }).forEach((bodies, at) => {
    const functions = bodies.map(
      (text, index) => `export async function step${index}(id, options) {\n${text}}\n`,
    );
    fs.writeFileSync(path.join(folder, `module${at}.js`), functions.join('\n'));
  });
  return folder;
}
