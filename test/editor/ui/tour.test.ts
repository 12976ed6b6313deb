import { exampleShop, useWorkbench, type Workbench } from '../support/workbench';

describe('the packaged extension', () => {
  let workbench: Workbench;
  useWorkbench(
    () => ({ open: exampleShop() }),
    (started) => (workbench = started),
  );

  it('says what to do before the first analysis', async () => {
    await workbench.showOnly('Hot Paths');
    await workbench.resizeSideBar(420);
    await workbench.view('Hot Paths').getByRole('button', { name: 'Analyze Workspace' }).waitFor();
    await workbench.openFile('db/schema.sql', 20);
    await workbench.setTheme('dark');
    await workbench.screenshot('welcome');
  });
});
