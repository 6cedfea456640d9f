// The page's side of the worker.
import type {Calls, Progress, Reply} from './protocol';

export class Engine {
  private worker?: Worker;
  private rejectCall?: (error: Error) => void;

  constructor(private readonly onProgress: (progress: Progress) => void) {}

  /** The last call must have ended. */
  call<Name extends keyof Calls>(name: Name, ...parameters: Parameters<Calls[Name]>) {
    const worker = (this.worker ??= new Worker(new URL('./worker/worker.ts', import.meta.url), {
      type: 'module',
    }));
    return new Promise<Awaited<ReturnType<Calls[Name]>>>((resolve, reject) => {
      this.rejectCall = reject;
      worker.onmessage = ({data}: MessageEvent<Reply>) => {
        if ('progress' in data) this.onProgress(data.progress);
        else if ('error' in data) reject(new Error(data.error));
        else resolve(data.value as Awaited<ReturnType<Calls[Name]>>);
      };
      worker.onerror = ({message}) =>
        this.end(new Error(`The engine failed: ${message || 'it could not be loaded'}`));
      worker.postMessage({name, parameters});
    });
  }

  /**
   * A busy worker reads no messages, and shared memory needs headers that a static host may not send. So the
   * worker is ended, and its database is lost. The next call starts another.
   */
  stop(): void {
    this.end(new Error('Stopped.'));
  }

  private end(error: Error): void {
    this.worker?.terminate();
    this.worker = undefined;
    this.rejectCall?.(error);
  }
}
