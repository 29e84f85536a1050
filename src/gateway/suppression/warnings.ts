import { markCodeOf } from '../../model/data/secondary-mark.js';
import type { Findings } from '../../model/transmissions/findings.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import type { Cell } from '../../rules/suppression/cell.js';
import type { TouchedPositions } from '../../rules/suppression/protect.js';
import { describeAudience, describeCell, describeList, describeRoute } from './describe.js';
import { modeOf, type ExposedCell } from './protect-tables.js';

/** Adds the warning `recoverable` to a receipt, for each primary cell that the transmission exposes. */
export class RecoverableWarnings {
  /** The file's line numbers, by the label of the flow and the series key, and then by period id. */
  private readonly lines = new Map<string, Map<number | undefined, number>>();

  constructor(
    private readonly sent: readonly SentDataflow[],
    private readonly findings: Findings,
  ) {}

  add(exposed: ExposedCell, touched: TouchedPositions): void {
    const { primary, cover, isAlreadyDisclosed, audience } = exposed;
    // A value that was served as free and is flagged now has no route to warn of. The compiler gets a finding for it.
    const wasServedItself = primary.servedLevel <= audience.clearance;
    if (cover.size === 0 && (wasServedItself || !touched.has(primary))) return;
    const line = [primary, ...cover.keys()].map((cell) => this.lineOf(cell)).find((found) => found !== undefined);
    this.findings.warning('recoverable', { line, key: primary.node.key, period: primary.period }, () => {
      const name = (cell: Cell): string => describeCell(cell, primary);
      const reader = describeAudience(audience);
      const remedy = describeCover(exposed, name);
      if (wasServedItself) return `This hidden value has been served before, and still follows from others.${remedy}`;
      const route = describeRoute(exposed.route(), name);
      return isAlreadyDisclosed
        ? `${reader} can work out this hidden value ${route}, which have been served already.${remedy}`
        : `${reader} could work out this hidden value ${route}.${remedy}`;
    });
  }

  private lineOf({ node: { flow, key }, period }: Cell): number | undefined {
    const id = `${flow.label} ${key.text}`;
    if (!this.lines.has(id)) {
      const rows =
        this.sent
          .find((sent) => sent.flow === flow)
          ?.keys.get(key.text)
          ?.rows.unpack() ?? [];
      this.lines.set(id, new Map(rows.map((row) => [row.period?.id, row.line])));
    }
    return this.lines.get(id)!.get(period.id);
  }
}

function describeCover({ cover }: ExposedCell, name: (cell: Cell) => string): string {
  const list = (isApplied: boolean): string =>
    describeList(
      [...cover]
        .filter(([cell]) => (modeOf(cell.node) === 'apply') === isApplied)
        .map(([cell, level]) => `${name(cell)} (OBS_CONF ${markCodeOf(level)})`),
    );
  const applied = list(true);
  const advised = list(false);
  return `${applied && ` So the gateway also hides ${applied}.`}${advised && ` To prevent that, also flag ${advised}.`}`;
}
