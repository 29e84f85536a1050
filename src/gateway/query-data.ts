import { Refusal } from '../model/errors.js';
import { KeyPattern } from '../model/key-pattern.js';
import type { DataMessage, Disclosed } from '../model/message.js';
import type { DataQuery } from '../model/query.js';
import type { Reader } from '../model/reader.js';
import type { Series } from '../model/series.js';
import { disclose } from '../rules/disclose.js';
import { findFlow } from '../rules/flow-choice.js';
import { select } from '../rules/selection.js';
import { batches } from '../store/batches.js';
import type { Gateway } from './gateway.js';
import { keysMatching, seriesAt } from './stored-series.js';

const SERIES_PER_BATCH = 200;

export type Progress = (done: number, total: number) => void;

/** A query that has been understood and pinned to a commit. Nothing of the data has been read yet. */
export interface DataAnswer {
  /** The time of that commit. */
  readonly asOf: Date;
  /** The same query by the same reader gets the same content for as long as this stays the same. */
  readonly version: string;
  /** Throws if nothing matches. */
  message(onProgress?: Progress): Promise<DataMessage>;
}

export async function queryData(gateway: Gateway, reader: Reader, query: DataQuery): Promise<DataAnswer> {
  const { catalogue, commit } = await gateway.snapshot();
  const flow = findFlow(catalogue.flows, query.flow);
  const pattern = KeyPattern.parse(query.key, flow.structure);
  if (query.start && query.end && query.start.start > query.end.end) {
    throw new Refusal('invalid', `The start period ${query.start.text} lies after the end period ${query.end.text}.`);
  }
  const { blocks } = gateway.store.read;

  function* shown(stored: Iterable<Series>): Generator<Disclosed<Series>> {
    for (const series of stored) {
      const visible = disclose(series, flow, reader);
      const selected = visible && select(visible, query);
      if (selected) yield selected;
    }
  }

  async function message(onProgress?: Progress): Promise<DataMessage> {
    const keys = [...batches(await keysMatching(blocks, flow, pattern), SERIES_PER_BATCH)];
    const read = async (batch: string[]): Promise<Iterable<Disclosed<Series>>> =>
      shown(await seriesAt(blocks, flow, batch, commit.id));
    // An empty answer is an error, so the first series must be found before the first byte goes out.
    for (const [at, batch] of keys.entries()) {
      const first = [...(await read(batch))];
      if (first.length === 0) continue;
      async function* series(): AsyncGenerator<Iterable<Disclosed<Series>>> {
        yield first;
        for (let next = at + 1; next < keys.length; next++) {
          onProgress?.(next, keys.length);
          yield read(keys[next]!);
        }
      }
      return {
        prepared: gateway.clock(),
        flows: [flow],
        detail: query.detail,
        hasChanges: false,
        dataSets: [{ flow, action: 'Replace', series }],
      };
    }
    throw new Refusal('not-found', `No data in ${flow.identity.id} match the query.`);
  }

  const version = [catalogue.fingerprint, commit.id, commit.time.getTime()].join();
  return { asOf: commit.time, version, message };
}
