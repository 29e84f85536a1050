import type { Action, DataSink, FlowSink, KeySink } from '../../model/transmissions/sink.js';
import type { Repairs } from '../repairs/repairs.js';
import type { UnreadFlags } from './unread-flags.js';

/** The state that all the tables of one file share while they are read. */
export class TableReadContext {
  /** The action and the time of the current data set. */
  private dataSet: string | undefined;
  /** The last result of `flowIn`, which the next row is likely to need too. */
  private prefix: { text: string; flow: string | undefined } | undefined;

  constructor(
    readonly sink: DataSink,
    readonly repairs: Repairs,
    readonly unreadFlags: UnreadFlags,
  ) {}

  /**
   * Starts a new data set if the action, as it is written, or the time differs from the current one. Otherwise the data
   * set continues, also from one sheet to the next, so that two sheets cannot contradict each other unnoticed.
   */
  enterDataSet(action: Action, time = '', writtenAction: string = action): void {
    if (this.dataSet === `${writtenAction} ${time}`) return;
    this.dataSet = `${writtenAction} ${time}`;
    this.sink.startDataSet(action, time);
  }

  /** Returns the sink for a key. The codes are tried as typed first, unless the file has already needed a repair. */
  resolveKey(flow: FlowSink, codes: readonly string[], line: number): KeySink {
    const asTyped = this.repairs.codes.hasRepaired ? undefined : flow.key(codes);
    return asTyped?.isValid ? asTyped : flow.key(this.repairCodes(flow, codes, line));
  }

  /** Returns the codes of a key with their case and their leading zeros restored. */
  repairCodes({ structure: { dimensions } }: FlowSink, codes: readonly string[], line: number): string[] {
    return codes.map((code, at) => this.repairs.codes.read(dimensions[at]!, code, line));
  }

  /**
   * Returns the dataflow that a cell of the KEY column begins with, or undefined if it begins with a code. An unknown
   * first part counts as a dataflow too, and is reported as such later. The exceptions are a single letter, which is a
   * frequency, and a file whose dataflow the sender has named.
   */
  flowIn(key: string): string | undefined {
    const first = key.split('.', 1)[0]!.trim();
    if (this.prefix?.text !== first)
      this.prefix = {
        text: first,
        flow: this.sink.flowId(first) ?? (this.sink.hasGivenFlow || first.length < 2 ? undefined : first),
      };
    return this.prefix.flow;
  }
}

/** Reads the rows under one header. */
export interface TableReader {
  read(cells: readonly string[], line: number): void;
  finish?(): void;
}
