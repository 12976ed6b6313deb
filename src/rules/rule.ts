import type { Query } from './protocol';

/** The gravest first. */
export const SEVERITIES = ['error', 'warning', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const CATEGORIES = new Map<string, Severity>([
  ['style', 'info'],
  ['smell', 'warning'],
  ['deprecated', 'warning'],
  ['bug', 'error'],
  ['error', 'error'],
]);

export interface Rule extends Query {
  rulesetId: string;
  ruleId: string;
  message: string;
  note?: string;
  severity: Severity;
  category?: string;
  /** Whether its query asks what only an analysis of the folder can tell. */
  needsTables: boolean;
}

export function describeStop(rule: Rule, { file, reason }: { file: string; reason: string }): string {
  return `rule "${rule.ruleId}" of ${rule.rulesetId} was stopped at ${file}: ${reason}`;
}
