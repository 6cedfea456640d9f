// Shows results, errors and the scene's choices. Whatever comes from a file or from SQL is set as text.
import type {Value} from 'sqlite-geodesic-wasm';
import {html, select, table} from './elements';
import type {Result, Scene, Source} from './protocol';

const ROWS_SHOWN = 100;
const CHARACTERS_SHOWN = 60;
const LONG_HEADLINE = 26;

export function showError(message = ''): void {
  html('error').textContent = message;
  html('error').hidden = !message;
}

export function showHeadline(text: string): void {
  html('headline').textContent = text;
  html('headline').classList.toggle('long', text.length > LONG_HEADLINE);
}

function createCell(tag: 'th' | 'td', value: Value): HTMLElement {
  const text = value instanceof Uint8Array ? `${value.length} bytes` : String(value ?? 'NULL');
  const cell = document.createElement(tag);
  cell.textContent = text.length > CHARACTERS_SHOWN ? `${text.slice(0, CHARACTERS_SHOWN)}…` : text;
  return cell;
}

export function showResult({columns, rows, truncated, milliseconds}: Result): void {
  const count = `${truncated ? 'the first ' : ''}${rows.length} ${rows.length === 1 ? 'row' : 'rows'}`;
  const listed = rows.length > ROWS_SHOWN ? `; ${ROWS_SHOWN} are listed` : '';
  html('timing').textContent = `${milliseconds.toFixed(1)} ms for ${count}${listed}`;
  table.replaceChildren();
  table.insertRow().append(...columns.map((name) => createCell('th', name)));
  for (const row of rows.slice(0, ROWS_SHOWN))
    table.insertRow().append(...row.map((value) => createCell('td', value)));
}

function fillOptions(list: HTMLElement, names: Iterable<string>): void {
  list.replaceChildren();
  for (const name of names) list.append(new Option(name, name));
}

export function showScene(source: Source, scene: Scene, placeNames: Iterable<string>): void {
  fillOptions(html('places'), placeNames);
  html('schema').textContent = scene.schema;
  html('canal-name').textContent = scene.free === 'inside' ? 'Door' : 'Canal';
  for (const example of ['world', 'floor']) html(example).ariaCurrent = String(source === example);

  html('file-options').hidden = typeof source === 'string';
  if (typeof source === 'string') return;
  html('file-name').textContent = source.file.name;
  fillOptions(select('layer'), scene.layers);
  select('layer').value = scene.layer ?? '';
  select('layer').parentElement?.toggleAttribute('hidden', scene.layers.length === 0);
  select('surface').value = scene.surface;
  select('free').value = scene.free;
}
