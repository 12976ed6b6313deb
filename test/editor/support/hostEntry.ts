import fs from 'node:fs';
import path from 'node:path';
import { format } from 'node:util';
import Mocha from 'mocha';

/** VS Code calls this in the extension host. The bundled suite lies beside it, and the results go there too. */
export function run() {
  const beside = (name: string) => path.join(__dirname, name);
  Mocha.reporters.Base.consoleLog = (...parts) =>
    fs.appendFileSync(beside('report.txt'), `${format(...parts)}\n`);
  const mocha = new Mocha({ timeout: 90_000, color: false, forbidOnly: true, forbidPending: true });
  mocha.addFile(beside('suite.js'));
  return new Promise<void>((resolve, reject) => {
    const runner = mocha.run((failures) => {
      fs.writeFileSync(beside('stats.json'), JSON.stringify(runner.stats));
      if (failures > 0) reject(new Error(`${failures} failed`));
      else resolve();
    });
  });
}
