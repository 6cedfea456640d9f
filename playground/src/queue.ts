// Runs the page's jobs one at a time, and shows how a long one is going.
import {html, progressBar} from './elements';
import {showError} from './panel';
import {messageOf, type Progress} from './protocol';

/** In milliseconds. Shorter work shows nothing, so that dragging does not flicker. */
const PATIENCE = 400;

type Job = () => Promise<void>;

const waiting: Job[] = [];
let running = false;
let task = '';

export function showProgress(progress: Progress): void {
  task = progress.task;
  if (progress.fraction === undefined) progressBar.removeAttribute('value');
  else progressBar.value = progress.fraction;
}

async function runJob(job: Job): Promise<void> {
  const start = performance.now();
  const clock = setInterval(() => {
    const elapsed = performance.now() - start;
    html('task').textContent = `${task}… ${(elapsed / 1000).toFixed(1)} s`;
    html('busy').hidden = elapsed < PATIENCE;
  }, 100);
  showProgress({task: 'Running'});
  await job().catch((error: unknown) => showError(messageOf(error)));
  clearInterval(clock);
  html('busy').hidden = true;
}

async function drain(): Promise<void> {
  running = true;
  document.body.ariaBusy = 'true';
  for (let job; (job = waiting.shift());) await runJob(job);
  running = false;
  document.body.ariaBusy = 'false';
}

/** A job that is last in line already is not added again. So a drag asks only about where the end is now. */
export function enqueue(job: Job): void {
  if (waiting.at(-1) !== job) waiting.push(job);
  if (!running) void drain();
}

export function dropWaiting(): void {
  waiting.length = 0;
}
