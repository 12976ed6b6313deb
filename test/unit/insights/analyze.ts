import { resolveSettings } from '../../../src/common/settings';
import { Project } from '../../../src/usage/project';
import { workspace } from '../../support/workspace';

/** Analyses a throw-away folder. `overrides` are settings, named as after `acaciaDb.`. */
export async function analyze(files: Record<string, string>, overrides: Record<string, unknown> = {}) {
  const settings = resolveSettings((key) => overrides[key.replace('acaciaDb.', '')]);
  const project = new Project({ root: workspace(files), settings, workers: 0, useCache: false });
  return { analysis: await project.analyze(), settings, project };
}
