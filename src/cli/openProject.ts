import fs from 'node:fs';
import path from 'node:path';
import { InputError } from '../common/errors';
import { formatNumber } from '../common/text';
import type { Analysis } from '../usage/analysis';
import { type Progress, Project } from '../usage/project';
import { type AnalysisFlags, settingsFor } from './options';
import { warn } from './output';

const PROGRESS_INTERVAL_MILLISECONDS = 100;
const CLEAR_LINE = '\r\u001b[K';

export function openProject(dir: string | undefined, flags: Partial<AnalysisFlags>): Project {
  const root = path.resolve(dir ?? '.');
  if (!fs.existsSync(root)) throw new InputError(`${dir}: no such folder`);
  if (!fs.statSync(root).isDirectory()) throw new InputError(`${dir}: not a folder`);
  return new Project({
    root,
    settings: settingsFor(root, flags),
    outFolder: flags.out,
    useCache: flags.cache,
    workers: flags.workers,
  });
}

/** Analyses and saves, with progress and warnings on standard error. Results that can't be saved are still results. */
export async function analyzeAndSave(project: Project): Promise<Analysis> {
  let shownAt = performance.now();
  const onProgress = ({ done, total }: Progress): void => {
    if (performance.now() - shownAt < PROGRESS_INTERVAL_MILLISECONDS) return;
    shownAt = performance.now();
    process.stderr.write(`${CLEAR_LINE}Reading ${formatNumber(done)} of ${formatNumber(total)} files`);
  };
  const analysis = await project.analyze(process.stderr.isTTY ? { onProgress } : {}).finally(() => {
    if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
    project.dispose();
  });
  for (const { file, line, message } of analysis.schema.warnings)
    warn(`${file}${line ? `:${line}` : ''}: ${message}`);
  for (const { file, reason } of analysis.skipped) warn(`${file}: skipped: ${reason}`);
  await project.save().catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    warn(`results were not saved: ${error.message}`);
  });
  return analysis;
}
