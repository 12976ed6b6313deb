import { execFileSync, spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { writeFiles } from '../../support/workspace';
import { installServer } from './install';

/** Nothing leaves the machine, and nothing pops up unasked. */
const QUIET_SETTINGS = {
  'chat.disableAIFeatures': true,
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'git.enabled': false,
  'json.schemaDownload.enable': false,
  'npm.fetchOnlinePackageInfo': false,
  'php.validate.enable': false,
  'remote.autoForwardPorts': false,
  'telemetry.telemetryLevel': 'off',
  'typescript.disableAutomaticTypeAcquisition': true,
  'update.mode': 'none',
  'workbench.enableExperiments': false,
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.settings.enableNaturalLanguageSearch': false,
  'workbench.startupEditor': 'none',
  'workbench.welcomePage.walkthroughs.openOnInstall': false,
};

const homes = fs.mkdtempSync(path.join(os.tmpdir(), 'acacia-vscode-'));
process.on('exit', () => fs.rmSync(homes, { recursive: true, force: true, maxRetries: 5 }));

/** A throw-away home for one run of VS Code. */
export function prepareState(settings: Record<string, unknown>) {
  const home = fs.mkdtempSync(path.join(homes, 'run-'));
  const json = JSON.stringify({ ...QUIET_SETTINGS, ...settings });
  writeFiles(home, { 'data/User/settings.json': json, 'data/Machine/settings.json': json });
  const folders = { '--user-data-dir': 'data', '--extensions-dir': 'extensions' };
  const folderArgs = Object.entries(folders).flatMap(([flag, name]) => [flag, path.join(home, name)]);
  return { home, folderArgs };
}

/** Starts a VS Code server on a free port of 127.0.0.1. */
export async function startServer({ settings = {}, vsix, restricted }) {
  const { node, main } = installServer();
  const { home, folderArgs } = prepareState(settings);
  const env = { ...process.env, HOME: home, EXTENSIONS_GALLERY: '{}' };
  const common = [main, ...folderArgs, '--server-data-dir', home, '--telemetry-level', 'off'];
  if (vsix) execFileSync(node, [...common, '--install-extension', vsix], { env });

  const token = randomUUID();
  const flags = [
    ...['--host', '127.0.0.1', '--port', '0', '--connection-token', token, '--accept-server-license-terms'],
    ...(restricted ? [] : ['--disable-workspace-trust']),
    ...(vsix ? [] : ['--enable-smoke-test-driver']),
  ];
  // In a process group of its own, so that its extension host ends with it.
  const server = spawn(node, [...common, ...flags], { env, detached: true, stdio: 'pipe' });
  const stop = () => {
    process.off('exit', stop);
    if (server.exitCode === null && server.signalCode === null) process.kill(-server.pid, 'SIGKILL');
  };
  process.prependListener('exit', stop);

  let output = '';
  const port = await new Promise((resolve, reject) => {
    server.stderr.on('data', (chunk) => (output += chunk));
    server.stdout.on('data', (chunk) => {
      const listening = /listening on (\d+)/.exec((output += chunk));
      if (listening) resolve(listening[1]);
    });
    server.on('exit', () => reject(new Error(`The VS Code server stopped:\n${output}`)));
  });
  return { authority: `127.0.0.1:${port}`, token, stop };
}
