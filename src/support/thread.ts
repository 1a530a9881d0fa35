import { parentPort, Worker } from 'node:worker_threads';
import { packageFile } from './package-file.js';

/**
 * A second thread, for work that can go on while this one evaluates a project. It runs the bundle of that name from
 * scripts/build.js, which must call `serve`. Whatever goes wrong there, the caller has to do the work itself.
 */
export class Thread<Request, Reply> {
  private readonly worker: Worker;
  private readonly waiting = new Map<number, (reply: Reply | undefined) => void>();
  private count = 0;
  private hasEnded = false;

  constructor(bundle: string) {
    this.worker = new Worker(packageFile('bin/thread.js'), { workerData: bundle, execArgv: [] });
    this.worker.on('message', ([id, reply]: [number, Reply | undefined]) => this.waiting.get(id)?.(reply));
    this.worker.on('error', () => {});
    this.worker.on('exit', () => {
      this.hasEnded = true;
      for (const settle of this.waiting.values()) settle(undefined);
    });
  }

  /** The request goes out at once. The reply is undefined after a failure. */
  ask(request: Request): Promise<Reply | undefined> {
    if (this.hasEnded) return Promise.resolve(undefined);
    this.worker.postMessage([++this.count, request]);
    return new Promise((settle) => this.waiting.set(this.count, settle));
  }

  /** For when every reply has come, or none is wanted. */
  end(): void {
    void this.worker.terminate();
  }
}

export function serve<Request, Reply>(answer: (request: Request) => Reply | Promise<Reply>): void {
  parentPort?.on('message', async ([id, request]: [number, Request]) => {
    const reply = await (async () => answer(request))().catch(() => undefined);
    parentPort?.postMessage([id, reply]);
  });
}
