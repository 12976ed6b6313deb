import type { Services } from '../services';
import type { LazyTree } from '../views/lazyTree';
import { registerPreviews } from './documents';
import { registerExports } from './exports';
import { registerGoToTable } from './goToTable';
import { registerHotPaths } from './hotPathsView';
import { registerImpact } from './impactView';
import { registerPanels } from './panels';

/** Hot Paths, Impact, the panels and the exports. What draws or writes a report is loaded when it is first asked for. */
export function registerInsights(services: Services): Record<'hotPaths' | 'impact', LazyTree> {
  services.context.subscriptions.push(registerPreviews());
  registerGoToTable(services);
  registerPanels(services);
  registerExports(services);
  return { hotPaths: registerHotPaths(services), impact: registerImpact(services) };
}
