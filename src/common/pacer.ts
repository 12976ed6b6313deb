import { setImmediate } from 'node:timers/promises';

const SLICE_MILLISECONDS = 15;

/** Lets a long loop share the event loop and notice cancellation: `if (pacer.due) await pacer.pause()`. */
export class Pacer {
  private sliceStart = performance.now();

  constructor(private readonly signal?: AbortSignal) {}

  get due(): boolean {
    return performance.now() - this.sliceStart > SLICE_MILLISECONDS;
  }

  async pause(): Promise<void> {
    await setImmediate();
    this.signal?.throwIfAborted();
    this.sliceStart = performance.now();
  }
}
