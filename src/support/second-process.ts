import { type ChildProcess, spawn } from 'node:child_process';
import { packageFile } from './package-file.js';
import { endWithThisProcess, HAS_PROCESS_GROUPS } from './reaper.js';

/**
 * Another Node, for work that can go on while this one evaluates a project. It runs the bundle of that name from
 * scripts/build.js, which must call `serve`. Whatever goes wrong there, the caller has to do the work itself.
 * A thread would start three times as slowly, because of the flag that bin/load.js gives V8.
 */
export class SecondProcess<Request, Reply> {
  private readonly child: ChildProcess;
  private readonly waiting = new Map<number, (reply: Reply | undefined) => void>();
  private readonly ended: Promise<undefined>;

  constructor(bundle: string) {
    const env = { ...process.env, NODE_OPTIONS: undefined, NODE_EXTRA_CA_CERTS: undefined };
    this.child = endWithThisProcess(() =>
      spawn(process.execPath, [packageFile('bin/second-process.js'), bundle], {
        env,
        stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
        detached: HAS_PROCESS_GROUPS,
      }),
    );
    this.child.on('message', (message) => {
      const { id, reply } = message as { id: number; reply?: Reply };
      this.waiting.get(id)?.(reply);
    });
    this.child.on('error', () => {});
    this.ended = new Promise((settle) => this.child.on('close', () => settle(undefined)));
  }

  /** The request goes out at once, as JSON. The reply is undefined after a failure. */
  ask(request: Request): Promise<Reply | undefined> {
    const id = this.waiting.size;
    const reply = new Promise<Reply | undefined>((settle) => this.waiting.set(id, settle));
    if (this.child.connected) this.child.send({ id, request });
    return Promise.race([reply, this.ended]);
  }

  /** For when no work is under way there. */
  end(): void {
    this.child.kill('SIGKILL');
  }
}

export function serve<Request, Reply>(answer: (request: Request) => Reply | Promise<Reply>): void {
  process.on('message', async (message) => {
    const { id, request } = message as { id: number; request: Request };
    const reply = await (async () => answer(request))().catch(() => undefined);
    process.send?.({ id, reply });
  });
}
