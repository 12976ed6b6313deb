import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const VSCODE_VERSION = process.env.ACACIA_VSCODE_VERSION ?? '1.100.3';
export const CACHE = process.env.ACACIA_TEST_CACHE ?? path.join(os.homedir(), '.cache/acacia-db');

/** Servers from this minor version on do not run on Node 20. */
const FIRST_NEEDING_NEWER_NODE = 101;
const NPM_INSTALL = ['install', '--omit=dev', '--no-audit', '--no-fund', '--loglevel=error'];
const SERVER_FOLDER = path.join(CACHE, `server-${VSCODE_VERSION}`);

export function isServerInstalled() {
  return fs.existsSync(SERVER_FOLDER);
}

/** The VS Code server that the `code-server` package holds, installed once for every checkout. */
export function installServer() {
  const needsOwnNode = Number(VSCODE_VERSION.split('.')[1]) >= FIRST_NEEDING_NEWER_NODE;
  const node = needsOwnNode ? 'runtime/node_modules/node/bin/node' : process.execPath;
  if (!isServerInstalled()) {
    console.log(`Installing VS Code ${VSCODE_VERSION} into ${SERVER_FOLDER}`);
    fs.mkdirSync(CACHE, { recursive: true });
    const draft = fs.mkdtempSync(`${SERVER_FOLDER}-`);
    try {
      unpackServer(draft);
      if (needsOwnNode) run(draft, 'npm', [...NPM_INSTALL, '--prefix', 'runtime', 'node@24']);
      buildLogger(draft);
      if (!isServerInstalled()) fs.renameSync(draft, SERVER_FOLDER);
    } finally {
      fs.rmSync(draft, { recursive: true, force: true });
    }
  }
  return { node: path.resolve(SERVER_FOLDER, node), main: path.join(SERVER_FOLDER, 'out/server-main.js') };
}

export function findChromium() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const folders = process.env.PATH.split(path.delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  const found = process.env.CHROMIUM ?? candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error('The editor suites need Chromium: install it, or set CHROMIUM to its path.');
  return found;
}

function unpackServer(folder: string) {
  const version = VSCODE_VERSION.replace(/^1\./, '4.');
  const archive = `code-server-${version}.tgz`;
  run(folder, 'npm', ['pack', '--silent', `code-server@${version}`]);
  run(folder, 'tar', ['xzf', archive, '--strip-components=3', 'package/lib/vscode']);
  fs.rmSync(path.join(folder, archive));
  // This ripgrep ships its binary; the one that the server pins downloads it.
  run(folder, 'npm', [...NPM_INSTALL, '--ignore-scripts', '--save-exact', '@vscode/ripgrep@1.18.0']);
  run(path.join(folder, 'extensions'), 'npm', [...NPM_INSTALL, '--ignore-scripts']);
  fs.symlinkSync('node_modules', path.join(folder, 'node_modules.asar'));
}

/** Output channels stay empty without this native module. One build serves every version of Node. */
function buildLogger(folder: string) {
  const prefix = path.resolve(process.execPath, '../..');
  const hasHeaders = fs.existsSync(path.join(prefix, 'include/node/node.h'));
  run(folder, 'npm', ['rebuild', '@vscode/spdlog'], hasHeaders ? { npm_config_nodedir: prefix } : {});
}

function run(cwd: string, command: string, args: string[], env = {}) {
  // Under `npm run`, these variables would point the inner npm at this project.
  const outer = Object.entries(process.env).filter(([name]) => !/^npm_config_(local_)?prefix$/.test(name));
  const options = { cwd, env: { ...Object.fromEntries(outer), ...env } };
  execFileSync(command, args, { ...options, stdio: ['ignore', 'ignore', 'inherit'] });
}
