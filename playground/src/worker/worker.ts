// The worker's entry point. It holds one database, and is sent one request at a time.
import init, {type Database} from 'sqlite-geodesic-wasm';
import {messageOf, type Calls, type Free, type Reply, type Request} from '../protocol';
import {listGround} from './ground';
import {load} from './load';
import {runScript} from './script';

const starting = init();
let current: {db: Database; free: Free} | undefined;

function reply(message: Reply): void {
  postMessage(message);
}

function opened() {
  if (!current) throw new Error('No map is open. Choose an example or a file.');
  return current;
}

async function answer(request: Request): Promise<unknown> {
  const sqlite3 = await starting;
  const calls: Calls = {
    // A source that fails leaves the last one open.
    async open(source) {
      const db = new sqlite3.oo1.DB();
      try {
        const scene = await load(sqlite3, db, source, (progress) => reply({progress}));
        current?.db.close();
        current = {db, free: scene.free};
        return scene;
      } catch (error) {
        db.close();
        throw error;
      }
    },
    run: (sql) => runScript(sqlite3, opened().db, sql),
    ground: () => listGround(opened().db, opened().free),
  };
  return Reflect.apply(calls[request.name], calls, request.parameters);
}

onmessage = ({data}: MessageEvent<Request>) => {
  answer(data).then(
    (value) => reply({value}),
    (error: unknown) => reply({error: messageOf(error)}),
  );
};
