/**
 * Runs the suites that need a real VS Code: `npm run test:editor [-- <name>...]`.
 * `host/*.test.ts` run inside the extension host; `ui/*.test.ts` click through the packaged extension.
 */
import { execSync } from 'node:child_process';
import path from 'node:path';
import fastGlob from 'fast-glob';
import Mocha from 'mocha';
import { runHostSuite } from './support/runHostSuite';
import { ROOT, VSIX } from './support/workbench';

async function main(names: string[]) {
  const suites = selectSuites(names);
  const results = [];
  for (const suite of suites.filter((suite) => suite.startsWith('host/'))) {
    results.push(await runHostSuite(path.join(__dirname, suite)));
  }
  const uiSuites = suites.filter((suite) => suite.startsWith('ui/'));
  if (uiSuites.length > 0) results.push(await runUiSuites(uiSuites));

  const total = (field: string) => results.reduce((sum, result) => sum + result[field], 0);
  console.log(`editor: ${total('passes')} passed, ${total('failures')} failed`);
  return results.every((result) => result.passes > 0 && result.failures === 0);
}

/** `explorer` selects both `host/explorer` and `ui/explorer`; `host` and `ui` select a whole folder. */
function selectSuites(names: string[]) {
  const all = fastGlob.sync('{host,ui}/*.test.ts', { cwd: __dirname }).sort();
  const isNamed = (suite: string, name: string) => `/${suite.replace('.test.ts', '')}/`.includes(`/${name}/`);
  const unknown = names.find((name) => !all.some((suite) => isNamed(suite, name)));
  if (unknown) throw new Error(`No suite is called ${unknown}. There are: ${all.join(', ')}`);
  return all.filter((suite) => names.length === 0 || names.some((name) => isNamed(suite, name)));
}

function runUiSuites(suites: string[]) {
  execSync(`npm run --silent package -- --out "${VSIX}"`, { cwd: ROOT, stdio: ['ignore', 'ignore', 2] });
  const mocha = new Mocha({ timeout: 180_000, forbidOnly: true, forbidPending: true });
  for (const suite of suites) mocha.addFile(path.join(__dirname, suite));
  return new Promise((resolve) => {
    const runner = mocha.run(() => resolve(runner.stats));
  });
}

for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));
main(process.argv.slice(2)).then(
  (passed) => process.exit(passed ? 0 : 1),
  (error) => {
    console.error(error);
    process.exit(1);
  },
);
