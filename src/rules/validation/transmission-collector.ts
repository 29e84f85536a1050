import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { copyString } from '../../model/text.js';
import { laterEmbargo } from '../../model/transmissions/embargo.js';
import type { Findings } from '../../model/transmissions/findings.js';
import type { Action, DataSink, FlowSink, StructureReference } from '../../model/transmissions/sink.js';
import type { Transmission } from '../../model/transmissions/transmission.js';
import { chooseFlow, type KnownFlows } from './find-flow.js';
import { FlowCollector } from './flow-collector.js';

/**
 * Receives a file from a format's reader, and builds a `Transmission` from it. It finds the flow of each part of the
 * file, and hands the rows to that flow's `FlowCollector`, which applies the rules that need no stored data.
 */
export class TransmissionCollector implements DataSink {
  private readonly actions: Action[] = [];
  private readonly times: (string | undefined)[] = [];
  private readonly collectors = new Map<Flow, FlowCollector>();
  private testLine: number | undefined;
  private embargo: Date | undefined;

  constructor(
    private readonly known: KnownFlows,
    /** The sender's `flow` option, if it is given. */
    private readonly givenFlow: string | undefined,
    readonly findings: Findings,
  ) {}

  get hasGivenFlow(): boolean {
    return this.givenFlow !== undefined;
  }

  flowId(text: string): string | undefined {
    const ids = this.known.flows.map(({ identity }) => identity.id);
    return ids.find((id) => id === text) ?? ids.find((id) => id.toLowerCase() === text.toLowerCase());
  }

  markTest(line: number): void {
    this.testLine = line;
  }

  markEmbargo(time: Date): void {
    this.embargo = laterEmbargo(this.embargo, time);
  }

  startDataSet(action: Action, time?: string): void {
    this.times.push(time && copyString(time));
    this.actions.push(action);
  }

  flow(named: StructureReference | undefined, line: number): FlowSink | undefined {
    try {
      const flow = chooseFlow(this.known, named, this.givenFlow);
      if (!this.collectors.has(flow)) this.collectors.set(flow, new FlowCollector(flow, this.actions, this.findings));
      return this.collectors.get(flow);
    } catch (error) {
      if (!(error instanceof GatewayError)) throw error;
      this.findings.error('unknown-flow', { line }, error.message);
      return undefined;
    }
  }

  /** Returns what has been collected. A file that has neither data nor errors gets the error `empty`. */
  finish(): Transmission {
    const flows = [...this.collectors.values()].map(({ flow, keys }) => ({ flow, keys, actions: this.actions }));
    if (!this.findings.hasErrors && flows.every(({ keys }) => keys.size === 0)) {
      this.findings.error('empty', {}, 'The file holds no data: no observation, no attribute and no deletion.');
    }
    return { flows, times: this.times, testLine: this.testLine, embargo: this.embargo };
  }
}
