import fs from 'node:fs';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { downloadAndUnzipVSCode, runTests } from '@vscode/test-electron';
import { build } from 'esbuild';
import { CACHE, isServerInstalled, VSCODE_VERSION } from './install';
import { prepareState } from './server';
import { exampleShop, OUT, ROOT, Workbench } from './workbench';

const SUITE_LIMIT_MILLISECONDS = 10 * 60_000;
let desktop: Promise<string | undefined> | undefined;

/**
 * Runs one suite in the extension host of a new window. The window opens a copy of the example, or whatever the
 * default export of `<name>.workspace.ts` beside the suite returns: a folder or a `.code-workspace` file.
 */
export async function runHostSuite(suite: string) {
  const workspaceModule = suite.replace(/\.test\.ts$/, '.workspace.ts');
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- found by name
  const open = fs.existsSync(workspaceModule) ? require(workspaceModule).default() : exampleShop();
  const name = path.basename(suite, '.test.ts');
  const folder = path.join(OUT, name);
  fs.rmSync(folder, { recursive: true, force: true });
  await build({
    entryPoints: { entry: path.join(__dirname, 'hostEntry.ts'), suite },
    outdir: folder,
    bundle: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    external: ['vscode', 'mocha'],
    sourcemap: 'inline',
  });

  const extensionTestsPath = path.join(folder, 'entry.js');
  const executable = await (desktop ??= findDesktop());
  if (executable) await runOnDesktop(executable, open, extensionTestsPath);
  else await runOnServer(name, open, extensionTestsPath);

  // A window whose extension host was killed reports success, so only the suite's own record counts.
  const read = (file: string) =>
    fs.existsSync(path.join(folder, file)) ? fs.readFileSync(path.join(folder, file), 'utf8') : '';
  console.log(read('report.txt'));
  if (read('stats.json')) return JSON.parse(read('stats.json'));
  console.error(`The suite ${name} did not finish.`);
  return { passes: 0, failures: 1 };
}

/** `ACACIA_VSCODE` is `desktop` or `server`. Without it: a server already installed, else a download if one works. */
async function findDesktop() {
  const wanted = process.env.ACACIA_VSCODE;
  if (wanted === 'server' || (!wanted && isServerInstalled())) return undefined;
  try {
    return await downloadAndUnzipVSCode({ version: VSCODE_VERSION, cachePath: CACHE });
  } catch (error) {
    if (wanted) throw error;
    console.log(`VS Code could not be downloaded (${error.message}); using its server instead.`);
    return undefined;
  }
}

async function runOnDesktop(vscodeExecutablePath: string, open: string, extensionTestsPath: string) {
  const launchArgs = [open, ...prepareState({}).folderArgs];
  await runTests({
    vscodeExecutablePath,
    extensionDevelopmentPath: ROOT,
    extensionTestsPath,
    launchArgs,
  }).catch((error) => console.error(error.message));
}

async function runOnServer(name: string, open: string, extensionTestsPath: string) {
  const workbench = await Workbench.start({ open, extensionTestsPath });
  try {
    const exitCode = await Promise.race([workbench.testsEnded, setTimeout(SUITE_LIMIT_MILLISECONDS, 1)]);
    if (exitCode !== 0) await workbench.screenshot(`failed-${name}`);
  } finally {
    await workbench.stop();
  }
}
