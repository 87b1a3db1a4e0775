import { create, type StoreApi, type UseBoundStore } from 'zustand';
import type { Failure } from '../../contract/declare';
import { failureOf } from './client';
import { onSync } from './session';

interface Delta<Row> {
  upserted: Row[];
  removed: number[];
}

interface Mirrored<Row> {
  rows: readonly Row[];
  byId: ReadonlyMap<number, Row>;
  loaded: boolean;
  failure?: Failure;
}

export interface Mirror<Row> {
  use: UseBoundStore<StoreApi<Mirrored<Row>>>;
  start(): void;
}

/** A store that follows one of the runtime's lists: fetched in each epoch, and kept up by its deltas. */
export function createMirror<Row extends { id: number }>(
  list: () => Promise<Row[]>,
  subscribe: (listener: (delta: Delta<Row>) => void) => void,
): Mirror<Row> {
  const use = create<Mirrored<Row>>(() => ({ rows: [], byId: new Map(), loaded: false }));
  /** The deltas that arrive during a fetch. They are applied on top of its answer, so none is lost. */
  let held: Delta<Row>[] | undefined;

  function apply(byId: Map<number, Row>, deltas: Delta<Row>[]): void {
    for (const { upserted, removed } of deltas) {
      for (const row of upserted) byId.set(row.id, row);
      for (const id of removed) byId.delete(id);
    }
    use.setState({ byId, rows: [...byId.values()], loaded: true, failure: undefined });
  }

  async function load(): Promise<void> {
    const deltas: Delta<Row>[] = (held = []);
    try {
      const upserted = await list();
      if (held === deltas) apply(new Map(), [{ upserted, removed: [] }, ...deltas]);
    } catch (thrown) {
      if (held === deltas) use.setState({ failure: failureOf(thrown) });
    }
    if (held === deltas) held = undefined;
  }

  function receive(delta: Delta<Row>): void {
    const { byId, loaded, failure } = use.getState();
    if (held) held.push(delta);
    else if (loaded && !failure) apply(new Map(byId), [delta]);
  }

  return {
    use,
    start() {
      subscribe(receive);
      onSync(load);
    },
  };
}
