import fs from 'node:fs';
import type { Command } from 'commander';
import { writeAtomically } from '../common/atomicWrite';
import { InputError } from '../common/errors';
import { countOf } from '../common/text';
import { describeSources } from '../schema/describe';
import { tablesViewsJson } from '../schema/write';
import { openProject } from './openProject';
import { type AnalysisFlags, withAnalysisFlags } from './options';
import { print, printable, warn } from './output';

interface SchemaFlags extends AnalysisFlags {
  output?: string;
  force?: boolean;
}

export function addSchemaCommand(program: Command): void {
  withAnalysisFlags(program.command('schema'))
    .description('print the schema that was found or inferred, as tables_views.json')
    .argument('[dir]', 'the folder to analyse', '.')
    .option('-o, --output <file>', 'write to this file, if it does not exist')
    .option('--force', 'let --output replace a file')
    .action(writeSchema);
}

async function writeSchema(dir: string, flags: SchemaFlags): Promise<void> {
  const { output, force } = flags;
  if (output && !force && fs.existsSync(output))
    throw new InputError(`${output}: exists already; add --force to replace it`);
  const project = openProject(dir, flags);
  const schema = await project.loadSchema().finally(() => project.dispose());
  for (const { file, line, message } of schema.warnings) warn(`${file}${line ? `:${line}` : ''}: ${message}`);
  if (schema.tables.length === 0)
    throw new InputError(`${dir}: found no schema, and no SQL to infer one from`);
  const text = tablesViewsJson(schema);
  await (output ? writeAtomically(output, [text]) : print(text));
  const notes = [
    `${countOf(schema.tables.length, 'table or view', 'tables and views')}: ${describeSources(schema)}`,
    ...schema.alternatives.slice(0, 5).map(({ path, format }) => `passed over: ${path} (${format})`),
  ];
  process.stderr.write(`${printable(notes.join('\n'))}\n`);
}
