// One open map: its ends, the question that is asked of it, and its edits.
import {chosen, editor, ENDS, input, type End} from './elements';
import type {Engine} from './engine';
import {listenForGestures} from './gestures';
import {showError, showHeadline, showResult, showScene} from './panel';
import {Picture} from './picture';
import type {Point, Result, Scene, Source} from './protocol';
import {deleteLine, insertLine, nearestFree, QUERIES, toggleLine, type Mode, type Unit} from './queries';
import {enqueue, showProgress} from './queue';

const EXAMPLE_ENDS = {world: {a: 'Rotterdam', b: 'Bombay'}, floor: {a: 'Lobby', b: 'Gallery'}};
const WORLD_CENTRE: Point = [30, 28];
/** The range's share of the map's span at the slider's end. A ray of half the globe would have no one arc. */
const LONGEST_RANGE = 0.9;

/** Places that share a name are numbered. */
function indexPlaces(places: Scene['places']): Map<string, Point> {
  const index = new Map<string, Point>();
  const counts = new Map<string, number>();
  for (const {name, point} of places) {
    const count = (counts.get(name) ?? 0) + 1;
    counts.set(name, count);
    index.set(count === 1 ? name : `${name} (${count})`, point);
  }
  return index;
}

export class Session {
  private readonly ends: Record<End, Point> = {a: [0, 0], b: [0, 0]};
  private readonly places: Map<string, Point>;
  /** The scripts that have changed the database, to make it again after a stop. */
  private readonly edits: string[] = [];
  private closed = false;
  private readonly askJob = async () => (this.closed ? undefined : this.answer());

  private constructor(
    private readonly engine: Engine,
    readonly source: Source,
    private readonly picture: Picture,
  ) {
    this.places = indexPlaces(picture.scene.places);
  }

  static async open(engine: Engine, source: Source): Promise<Session> {
    const scene = await engine.call('open', source);
    showProgress({task: 'Drawing'});
    const session = new Session(engine, source, new Picture(scene, await engine.call('ground')));
    await session.placeEnds();
    return session;
  }

  /** Its jobs that still wait must not run on the next map. */
  close(): void {
    this.closed = true;
  }

  /** Makes the database again in a new worker. */
  async restore(): Promise<void> {
    await this.engine.call('open', this.source);
    for (const sql of this.edits) await this.engine.call('run', sql);
  }

  /** Asks the chosen question about the ends. */
  ask(): void {
    this.picture.ends.a = this.ends.a;
    this.picture.ends.b = chosen('mode') === 'route' ? this.ends.b : undefined;
    this.picture.redraw();
    enqueue(this.askJob);
  }

  /** Runs a script. If it ends with an edit, the question is asked again. */
  run(sql: string): void {
    enqueue(async () => {
      if (this.closed) return;
      editor.value = sql;
      const result = await this.engine.call('run', sql);
      if (result.changed) this.edits.push(sql);
      if (result.error || result.columns.length > 0) this.show(result, '');
      else await this.answer({sql, milliseconds: result.milliseconds});
      if (result.changed) this.picture.setGround(await this.engine.call('ground'));
    });
  }

  /** Takes over the page. */
  present(): void {
    showScene(this.source, this.picture.scene, this.places.keys());
    listenForGestures(this.picture, {
      moveEnd: (end, point) => this.moveEnd(end, point),
      addLine: (points, open) => this.run(insertLine(points, open)),
      toggleLine: (id) => this.run(toggleLine(id)),
      eraseLine: (id) => this.run(deleteLine(id)),
    });
    this.picture.moved();
  }

  hasPlace(name: string): boolean {
    return this.places.has(name);
  }

  pickPlace(end: End, name: string): void {
    const point = this.places.get(name);
    if (!point) return;
    if (!this.picture.shows(point)) {
      this.picture.camera.centre = point;
      this.picture.moved();
    }
    this.moveEnd(end, point, name);
  }

  private moveEnd(end: End, point: Point, name = ''): void {
    this.ends[end] = point;
    input(`place-${end}`).value = name;
    this.ask();
  }

  private async placeEnds(): Promise<void> {
    const {source, picture} = this;
    if (source === 'world') picture.camera.centre = WORLD_CENTRE;
    for (const end of ENDS) {
      const name = typeof source === 'string' ? EXAMPLE_ENDS[source][end] : '';
      this.ends[end] = this.places.get(name) ?? (await this.findFreePoint(end));
      input(`place-${end}`).value = name;
    }
    input('range').value = '30';
  }

  /** A starts to the left of the middle, and B to the right where A can reach it. */
  private async findFreePoint(end: End): Promise<Point> {
    const {camera} = this.picture;
    const [x, y] = camera.middle();
    const wish = camera.toMap([x + Math.min(x, y) * (end === 'a' ? -0.8 : 0.8), y]) ?? camera.centre;
    const {rows} = await this.engine.call('run', nearestFree(wish, end === 'b' ? this.ends.a : undefined));
    return camera.round((rows[0] as Point | undefined) ?? wish);
  }

  private unit(): Unit {
    if (this.picture.scene.surface === 'plane')
      return {name: this.source === 'floor' ? 'm' : 'units', size: 1};
    return this.picture.camera.span > 20000 ? {name: 'km', size: 1000} : {name: 'm', size: 1};
  }

  /** The map follows an edit at its next query, so the two are shown and timed together. */
  private async answer(edit?: {sql: string; milliseconds: number}): Promise<void> {
    const share = (LONGEST_RANGE * input('range').valueAsNumber) / 100;
    const range = Number((this.picture.camera.span * share).toPrecision(2));
    const query = QUERIES[chosen('mode') as Mode]({...this.ends, range, unit: this.unit()});
    const result = await this.engine.call('run', query.sql);
    editor.value = edit ? `${edit.sql.trim().replace(/(?<!;)$/, '\n;')}\n\n${query.sql}` : query.sql;
    result.milliseconds += edit?.milliseconds ?? 0;
    this.show(result, result.error ? '' : query.headline(result.rows));
  }

  private show(result: Result, headline: string): void {
    showError(result.error);
    showHeadline(headline);
    showResult(result);
    this.picture.setAnswer(result.rows.flat());
  }
}
