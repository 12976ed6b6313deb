import { setTimeout } from 'node:timers/promises';

const ATTEMPTS = 300;

/** Repeats `check` until it stops throwing, for what the editor does in its own time. */
export async function eventually<Result>(check: () => Result | PromiseLike<Result>) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await check();
    } catch (error) {
      if (attempt === ATTEMPTS) throw error;
      await setTimeout(150);
    }
  }
}
