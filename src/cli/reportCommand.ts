import path from 'node:path';
import { type Command, Option } from 'commander';
import { writeAtomically } from '../common/atomicWrite';
import { productFile } from '../common/paths';
import type { Settings } from '../common/settings';
import type { Analysis } from '../usage/analysis';
import { analyzeAndSave, openProject } from './openProject';
import { type AnalysisFlags, withAnalysisFlags } from './options';
import { print, printable } from './output';
import { scanSummary } from './scanCommand';

const FORMATS = {
  md: async (analysis, settings) => [
    await (await import('../reports/databaseReport')).markdownReport(analysis, settings),
  ],
  html: async (analysis, settings) => [
    await (await import('../reports/htmlReport')).htmlReport(analysis, settings),
  ],
  csv: async (analysis) => (await import('../reports/crudCsv')).crudCsv(analysis),
} satisfies Record<string, (analysis: Analysis, settings: Settings) => Promise<Iterable<string>>>;

type Format = keyof typeof FORMATS;

/** Adds `report`, and the hidden `start` that `npm start` runs. */
export function addReportCommand(program: Command): void {
  withAnalysisFlags(program.command('report'))
    .description('write documentation (md), a self-contained page (html) or a CRUD matrix (csv)')
    .argument('[dir]', 'the folder to analyse', '.')
    .addOption(
      new Option('--format <format>', "by default the output file's extension, else md").choices(
        Object.keys(FORMATS),
      ),
    )
    .option('-o, --output <file>', 'write to this file (default: standard output)')
    .action(writeReport);
  withAnalysisFlags(program.command('start', { hidden: true }))
    .argument('[dir]')
    .action(start);
}

async function writeReport(
  dir: string,
  flags: AnalysisFlags & { format?: Format; output?: string },
): Promise<void> {
  const { output } = flags;
  const extension = path
    .extname(output ?? '')
    .slice(1)
    .toLowerCase();
  const format = flags.format ?? (Object.hasOwn(FORMATS, extension) ? (extension as Format) : 'md');
  const project = openProject(dir, flags);
  const chunks = await FORMATS[format](await analyzeAndSave(project), project.settings);
  await (output ? writeAtomically(output, chunks) : print(chunks));
}

async function start(dir: string | undefined, flags: AnalysisFlags): Promise<void> {
  // npm runs a script in the package's folder, but paths were typed in the user's.
  process.chdir(process.env.INIT_CWD ?? '.');
  const project = openProject(dir ?? productFile('examples/shop'), flags);
  const analysis = await analyzeAndSave(project);
  await print(scanSummary(analysis));
  const file = path.join(project.outFolder, 'acacia-report.html');
  await writeAtomically(file, await FORMATS.html(analysis, project.settings));
  await print(`\nReport   ${printable(file)}\n`);
}
