// Connects the page's controls to the open map.
import {chosen, editor, ENDS, html, input, select, stage} from './elements';
import {Engine} from './engine';
import {showError} from './panel';
import {messageOf, type Free, type Source, type Surface} from './protocol';
import {dropWaiting, enqueue, showProgress} from './queue';
import {Session} from './session';

const HINTS: Record<string, string> = {
  move: 'Drag an end or the map, and scroll to zoom. Click a green or purple line to shut or open it.',
  barrier: 'Drag to draw a line that nothing crosses.',
  canal: 'Drag to draw a way through, from free ground to free ground.',
  erase: 'Click a green or purple line to delete it.',
};

const engine = new Engine(showProgress);
let session: Session | undefined;

function open(source: Source): void {
  enqueue(async () => {
    const last = session;
    try {
      session = await Session.open(engine, source);
    } catch (error) {
      if (typeof source === 'string') throw error;
      throw new Error(`${source.file.name}: ${messageOf(error)}`, {cause: error});
    } finally {
      session?.present();
    }
    last?.close();
    session.ask();
  });
}

function showToolAndMode(): void {
  const tool = chosen('tool') ?? 'move';
  stage.dataset.tool = tool;
  html('hint').textContent = HINTS[tool] ?? '';
  html('to').hidden = chosen('mode') !== 'route';
  html('within').hidden = chosen('mode') === 'route';
}

// ---- Sources

html('world').onclick = () => open('world');
html('floor').onclick = () => open('floor');
html('choose').onclick = () => input('file').click();
input('file').onchange = () => {
  const file = input('file').files?.[0];
  if (file) open({file});
  input('file').value = ''; // so that the same file can be chosen again
};
html('file-options').onchange = ({target}) => {
  if (typeof session?.source !== 'object') return;
  const surface = target === select('layer') ? undefined : (select('surface').value as Surface);
  open({
    file: session.source.file,
    layer: select('layer').value,
    surface,
    free: select('free').value as Free,
  });
};

document.ondragover = (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.add('dropping');
};
document.ondragleave = () => document.body.classList.remove('dropping');
document.ondrop = (event) => {
  document.body.classList.remove('dropping');
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  open({file});
};

// ---- Questions

html('tools').onchange = showToolAndMode;
html('modes').onchange = () => {
  showToolAndMode();
  session?.ask();
};
input('range').oninput = () => session?.ask();
for (const end of ENDS) {
  const field = input(`place-${end}`);
  field.onfocus = () => field.select();
  field.oninput = () => session?.pickPlace(end, field.value);
  field.onchange = () => {
    if (field.value && !session?.hasPlace(field.value)) showError(`No place is named “${field.value}”.`);
  };
}

html('run').onclick = () => session?.run(editor.value);
editor.onkeydown = ({key, ctrlKey, metaKey}) => {
  if (key === 'Enter' && (ctrlKey || metaKey)) html('run').click();
};
html('stop').onclick = () => {
  dropWaiting();
  engine.stop();
  enqueue(async () => session?.restore());
};

showToolAndMode();
open('world');
