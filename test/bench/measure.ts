import { spawnSync } from 'node:child_process';
import path from 'node:path';

export interface Sample {
  seconds: number;
  megabytes?: number;
}

export function median(values: number[]) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Times a whole process. Its output is read and thrown away, since ripgrep stops early when writing to /dev/null. */
export function timeProcess(
  command: string,
  args: string[],
  allowedStatuses = [0],
): Sample & { stdout: string } {
  const start = performance.now();
  const run = spawnSync(command, args, { maxBuffer: 1 << 30, stdio: ['ignore', 'pipe', 'pipe'] });
  const seconds = (performance.now() - start) / 1000;
  if (!allowedStatuses.includes(run.status)) throw new Error(`${command} failed: ${run.error ?? run.stderr}`);
  const peak = /^peak (\d+)$/m.exec(String(run.stderr));
  return {
    seconds,
    megabytes: peak ? Number(peak[1]) / 1024 : undefined,
    stdout: run.stdout.toString('utf8', 0, 10_000),
  };
}

export function timeNode(script: string, args: string[]) {
  return timeProcess(process.execPath, [
    '--require',
    path.join(__dirname, 'peakMemory.cjs'),
    script,
    ...args,
  ]);
}

/** Runs the contenders in turn, so that a change in the machine's mood hits all alike. The first round warms the disk cache. */
export function inTurn(runs: number, contenders: Record<string, () => Sample>): Record<string, Sample> {
  const rounds = Array.from({ length: runs + 1 }, () => Object.values(contenders).map((run) => run())).slice(
    1,
  );
  return Object.fromEntries(
    Object.keys(contenders).map((name, at) => {
      const samples = rounds.map((round) => round[at]);
      const megabytes = samples[0].megabytes && Math.max(...samples.map((sample) => sample.megabytes));
      return [name, { seconds: median(samples.map(({ seconds }) => seconds)), megabytes }];
    }),
  );
}

export function printRow(name: string, { seconds, megabytes }: Sample, baseline: number) {
  const cells = [
    `${seconds.toFixed(3)} s`,
    `${(seconds / baseline).toFixed(3)}×`,
    megabytes ? `${Math.round(megabytes)} MB` : '',
  ];
  console.log(`  ${name.padEnd(44)}${cells.map((cell) => cell.padStart(11)).join('')}`.trimEnd());
}
