import type { Attributes } from '../../model/data/attributes.js';
import { confidentialityOf, UNIT_IDS } from '../../model/data/flags.js';
import type { Findings, Place } from '../../model/transmissions/findings.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import { quote } from '../../model/text.js';
import type { AttributeEdit } from '../../model/transmissions/transmission.js';
import { defaultsOf } from './defaults.js';
import type { TransmissionContext } from './context.js';

/** Works out the attributes that a transmission leaves under one key, above the observation. */
export class AttributeMerge {
  private readonly deletedIds = new Set<string>();
  private familyDefaults: Attributes | undefined;
  /** Whether the key has been deleted whole. */
  wiped = false;
  /** Whether an attribute has been set, and the key not deleted since. */
  written = false;
  attributes: Attributes;

  constructor(
    private readonly flow: Flow,
    readonly key: Key,
    private readonly stored: Attributes,
    private readonly context: TransmissionContext,
  ) {
    this.attributes = stored;
  }

  /** Applies edits, and deletions of the whole key, in the order of their data sets. */
  apply(edits: readonly AttributeEdit[], wipeSteps: readonly number[]): void {
    const events = [...wipeSteps.map((dataSetIndex) => ({ dataSetIndex })), ...edits].sort(
      (a, b) => a.dataSetIndex - b.dataSetIndex,
    );
    for (const event of events) {
      if ('id' in event) this.edit(event);
      else this.wipe();
    }
    for (const [id, before] of this.stored) {
      if (!this.flow.structure.isAccessAttribute(id)) continue;
      const line = edits.findLast((edit) => edit.id === id)?.line;
      warnIfLowered(this.context.findings, { line, key: this.key }, id, before, this.attributes.get(id));
    }
  }

  /** Gives the family's defaults to what has no value, and has not been deleted on purpose. */
  fillDefaults(): void {
    this.attributes = this.defaults.filter((id) => !this.deletedIds.has(id)).with(this.attributes);
  }

  private get defaults(): Attributes {
    return (this.familyDefaults ??= defaultsOf(this.flow, this.key));
  }

  private wipe(): void {
    [this.wiped, this.written] = [true, false];
    this.deletedIds.clear();
    this.attributes = this.attributes.filter(
      (id) => this.flow.structure.isAccessAttribute(id) || this.isReserved(id) || this.overtakenBy(id) !== undefined,
    );
  }

  private edit({ line, id, value }: AttributeEdit): void {
    const place = { line, key: this.key };
    const later = this.overtakenBy(id);
    // A unit is checked all the same, since the values that come with it are on its scale.
    if (later !== undefined && !(UNIT_IDS.includes(id) && this.stored.has(id))) {
      const message = `Transmission ${later} was received later and has the last word on ${id}, so it is skipped.`;
      if (value !== this.attributes.get(id)) this.context.findings.warning('superseded', place, message);
      return;
    }
    if (value !== undefined && UNIT_IDS.includes(id)) {
      if (!this.acceptsUnit(place, id, value)) return;
    } else if (this.isReserved(id)) {
      if (value === (this.attributes.get(id) ?? (value && this.defaults.get(id)))) return;
      this.context.findings.warning('reserved-attribute', place, `The compiler sets ${id}, so it is left as it was.`);
      return;
    }
    if (value !== undefined) {
      this.attributes = this.attributes.set(id, value);
      this.written = true;
    } else if (this.flow.structure.isAccessAttribute(id)) {
      if (this.attributes.has(id)) warnFlagKept(this.context.findings, place, id);
    } else {
      this.attributes = this.attributes.filter((other) => other !== id);
      this.deletedIds.add(id);
    }
  }

  private acceptsUnit(place: Place, id: string, value: string): boolean {
    const { sender, findings } = this.context;
    const byReporter = sender.role === 'reporter';
    const own = this.stored.get(id) ?? (byReporter ? this.defaults.get(id) : undefined);
    if (own === undefined || own === value) return true;
    const fault = `${id} is ${quote(value)}, but the series has ${quote(own)}.`;
    if (byReporter) findings.error('unit-mismatch', place, `${fault} Send the values on the series' own scale.`);
    else findings.warning('unit-mismatch', place, `${fault} It is changed, and stored values are not rescaled.`);
    return !byReporter;
  }

  private overtakenBy(id: string): number | undefined {
    return this.context.laterTransmissions?.get(this.flow.label)?.of(this.key).attribute(id);
  }

  private isReserved(id: string): boolean {
    return this.context.sender.role === 'reporter' && this.flow.family?.compilerAttributes.has(id) === true;
  }
}

/** Warns where a confidentiality flag, or AVAILABILITY, lets more readers in than it did. */
export function warnIfLowered(findings: Findings, place: Place, id: string, before?: string, after?: string): void {
  if (confidentialityOf(id, after) >= confidentialityOf(id, before)) return;
  const message = `${id} goes from ${before} to ${after}, so more readers see this. Send ${id} ${before} to keep it hidden.`;
  findings.warning('confidentiality-lowered', place, message);
}

/** Deleting reveals nothing, so a flag can only be overwritten. A free one too, or a mirror could not follow its source. */
export function warnFlagKept(findings: Findings, place: Place, id: string): void {
  findings.warning(
    'flag-kept',
    place,
    `${id} decides who sees the data, so it is not deleted. Send another code to change it.`,
  );
}
