import * as vscode from 'vscode';
import { writeAtomically } from '../../common/atomicWrite';
import type { AnalysedFolder, Services, Target } from '../services';
import { previewMarkdown } from './documents';

const DIAGRAM_FILE = '.vscode/erDiagram.md';
const FIRST_MINOR_VERSION_WITH_MERMAID = 121;

export function registerExports(services: Services): void {
  services.registerCommand<Target>('generateDocumentation', async (target) => {
    const folder = await services.pickAnalysedFolder(target);
    if (!folder) return;
    const { markdownReport } = await import('../../reports/databaseReport');
    const progress = { location: vscode.ProgressLocation.Window, title: 'Generating documentation' };
    const content = await vscode.window.withProgress(progress, () =>
      markdownReport(folder.analysis, folder.settings),
    );
    await vscode.window.showTextDocument(
      await vscode.workspace.openTextDocument({ language: 'markdown', content }),
    );
  });
  services.registerCommand<Target>('exportMermaidEr', async (target) => {
    const folder = await services.pickAnalysedFolder(target);
    if (folder) await exportDiagram(folder);
  });
}

async function exportDiagram(folder: AnalysedFolder): Promise<void> {
  const { analysis, settings, uri: folderUri } = folder;
  const { buildErModel } = await import('../../reports/erModel');
  const { buildMermaidEr } = await import('../../reports/mermaidEr');
  const { diagramDocument } = await import('../../reports/databaseReport');
  const { markdownOf } = await import('../../reports/markdown');
  const diagram = buildMermaidEr(await buildErModel(analysis), settings.mermaidEr);
  const markdown = markdownOf(diagramDocument(diagram));
  const drawsMermaid = Number(vscode.version.split('.')[1]) >= FIRST_MINOR_VERSION_WITH_MERMAID;
  const actions = [
    {
      label: '$(open-preview) Open as Markdown preview',
      description: drawsMermaid ? undefined : 'this VS Code needs a Mermaid extension to draw it',
      run: () => previewMarkdown(folder, 'ER diagram', markdown),
    },
    {
      label: `$(save) Save to ${DIAGRAM_FILE}`,
      run: async () => {
        const uri = vscode.Uri.joinPath(folderUri, DIAGRAM_FILE);
        await writeAtomically(uri.fsPath, [markdown]);
        await vscode.window.showTextDocument(uri);
      },
    },
    { label: '$(copy) Copy the Mermaid source', run: () => vscode.env.clipboard.writeText(diagram.source) },
    {
      label: '$(type-hierarchy) Show the relationship graph',
      run: () =>
        vscode.commands.executeCommand('acacia-db.showRelationshipGraph', {
          folderUri: folderUri.toString(),
        }),
    },
  ];
  const placeHolder = diagram.omissions.join(' ') || 'Select what to do with the diagram';
  await (await vscode.window.showQuickPick(actions, { title: 'ER diagram', placeHolder }))?.run();
}
