import { setImmediate } from 'node:timers/promises';

const SLICE_MILLISECONDS = 15;
/** One for the whole thread, so that the slices of consecutive stages do not add up. */
let sliceStart = 0;

/** Lets a long loop share the event loop and notice cancellation: `if (pacer.due) await pacer.pause()`. */
export class Pacer {
  constructor(private readonly signal?: AbortSignal) {}

  get due(): boolean {
    return performance.now() - sliceStart > SLICE_MILLISECONDS;
  }

  async pause(): Promise<void> {
    // Called from an I/O callback, one immediate would come before any timer or other I/O had its turn.
    await setImmediate();
    await setImmediate();
    this.signal?.throwIfAborted();
    sliceStart = performance.now();
  }

  /** Runs work that yields wherever it can be interrupted. */
  async finish<Result>(steps: Steps<Result>): Promise<Result> {
    for (;;) {
      const step = steps.next();
      if (step.done) return step.value;
      if (this.due) await this.pause();
    }
  }
}

export type Steps<Result> = Generator<void, Result>;

export function finishNow<Result>(steps: Steps<Result>): Result {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
