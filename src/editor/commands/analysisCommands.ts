import * as vscode from 'vscode';
import type { Target } from '../services';
import type { Workspace } from '../workspace';

/** One analysis feeds every view and reads only the files that changed, so these commands differ only in reach. */
export function registerAnalysisCommands(workspace: Workspace): void {
  workspace.registerCommand('analyzeWorkspace', () => workspace.analyze());
  workspace.registerCommand('analyzeColumnRelationships', async () => {
    await workspace.analyze();
    await vscode.commands.executeCommand('acaciaDb.columnExplorer.focus');
  });
  workspace.registerCommand<Target>('analyzeFolder', async (target) => {
    const folder = await workspace.pickFolder(target);
    if (folder) await workspace.analyze([folder]);
  });
  for (const name of ['refreshExplorer', 'refreshColumnExplorer']) {
    workspace.registerCommand(name, () => {
      const { analysedFolders } = workspace;
      return analysedFolders.length > 0 && workspace.analyze(analysedFolders);
    });
  }
  workspace.registerCommand('cancelAnalysis', () => workspace.folders.forEach((folder) => folder.cancel()));
  workspace.registerCommand('showLog', () => workspace.log.show());
}
