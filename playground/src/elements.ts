// The elements of index.html that the scripts use.

function find<Type extends Element>(id: string, type: new () => Type): Type {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return element;
}

export const html = (id: string) => find(id, HTMLElement);
export const svg = (id: string) => find(id, SVGElement);
export const input = (id: string) => find(id, HTMLInputElement);
export const select = (id: string) => find(id, HTMLSelectElement);

export const stage = html('stage');
export const canvas = find('ground', HTMLCanvasElement);
export const editor = find('sql', HTMLTextAreaElement);
export const table = find('rows', HTMLTableElement);
export const progressBar = find('progress', HTMLProgressElement);

export const ENDS = ['a', 'b'] as const;
export type End = (typeof ENDS)[number];

/** The value of the checked radio button of that name. */
export function chosen(name: string): string | undefined {
  return document.querySelector<HTMLInputElement>(`input[name=${name}]:checked`)?.value;
}
