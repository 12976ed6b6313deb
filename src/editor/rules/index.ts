import type { Services } from '../services';
import { RuleDiagnostics } from './diagnostics';
import { QueryResults } from './queryResults';
import { registerSyntaxTree } from './syntaxTree';

export function registerRules(services: Services): void {
  services.context.subscriptions.push(new RuleDiagnostics(services), new QueryResults(services));
  registerSyntaxTree(services);
}
