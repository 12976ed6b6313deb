import { spawnSync } from 'node:child_process';
import path from 'node:path';

export const CLI = path.join(__dirname, '../../dist/cli.js');

/** Runs the built command-line tool in `cwd`. */
export function runCli(cwd: string, args: string[], input?: string) {
  return spawnSync(process.execPath, [CLI, ...args], { cwd, input, encoding: 'utf8', maxBuffer: 1 << 28 });
}
