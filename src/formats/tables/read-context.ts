import type { Action, DataSink, FlowSink, KeySink } from '../../model/transmissions/sink.js';
import type { Repairs } from '../repairs/repairs.js';

/** What all the tables of one file share while they are read. */
export class TableReadContext {
  private dataSet: string | undefined;
  private prefix: { text: string; flow: string | undefined } | undefined;

  constructor(
    readonly sink: DataSink,
    readonly repairs: Repairs,
  ) {}

  /** A data set goes on from one sheet to the next, so that two sheets cannot contradict each other unnoticed. */
  enter(action: Action, time = '', spelling: string = action): void {
    if (this.dataSet === `${spelling} ${time}`) return;
    this.dataSet = `${spelling} ${time}`;
    this.sink.startDataSet(action, time);
  }

  /** The sink of a key whose codes may need repair. */
  key(flow: FlowSink, codes: readonly string[], line: number): KeySink {
    const asTyped = this.repairs.codes.hasRepaired ? undefined : flow.key(codes);
    return asTyped?.isValid ? asTyped : flow.key(this.codes(flow, codes, line));
  }

  codes({ structure: { dimensions } }: FlowSink, codes: readonly string[], line: number): string[] {
    return codes.map((code, at) => this.repairs.codes.read(dimensions[at]!, code, line));
  }

  /** A key may begin with its flow, and must unless the sender has named that. */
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

/** Takes the rows under one header. */
export interface TableReader {
  read(cells: readonly string[], line: number): void;
  finish?(): void;
}
