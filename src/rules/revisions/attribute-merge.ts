/*
 * Merges the series or group attributes that a transmission sends for one key into the stored ones. An attribute stays
 * until it is sent or deleted. A reporter cannot change the compiler's attributes, and nobody can delete AVAILABILITY
 * or a confidentiality flag.
 *
 * Example: a reporter sends a new NAT_TITLE and a new TITLE for a sibling group. NAT_TITLE changes. TITLE is one of the
 * compiler's attributes, so it stays as it was, and the receipt has the warning `reserved-attribute`.
 */

import type { Attributes } from '../../model/data/attributes.js';
import { servedCodeOf } from '../../model/data/embargo.js';
import { confidentialityOf, UNIT_IDS } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import type { Flow } from '../../model/families/flow.js';
import { quote } from '../../model/text.js';
import type { FindingLocation, Findings } from '../../model/transmissions/findings.js';
import type { AttributeEdit } from '../../model/transmissions/transmission.js';
import type { TransmissionContext } from './context.js';
import { buildDefaults } from './defaults.js';

/** Works out the attributes that one series or partial key has after a transmission. */
export class AttributeMerge {
  private readonly deletedIds = new Set<string>();
  /** The line that has set each attribute last, by id. */
  private sentLines: Map<string, number> | undefined;
  private familyDefaults: Attributes | undefined;
  /** Whether the transmission has deleted the key as a whole. */
  isDeleted = false;
  /** Whether the transmission has set an attribute, and has not deleted the key afterwards. */
  isWritten = false;
  /** The attributes as merged so far. */
  attributes: Attributes;

  constructor(
    private readonly flow: Flow,
    readonly key: Key,
    readonly stored: Attributes,
    private readonly context: TransmissionContext,
  ) {
    this.attributes = stored;
  }

  /**
   * Applies the edits, and any deletions of the whole key, in the order of their data sets.
   * `keyDeletions` has the index of each data set that deletes the key.
   */
  apply(edits: readonly AttributeEdit[], keyDeletions: readonly number[]): void {
    const events = [...keyDeletions.map((dataSetIndex) => ({ dataSetIndex })), ...edits].sort(
      (a, b) => a.dataSetIndex - b.dataSetIndex,
    );
    for (const event of events) {
      if ('id' in event) this.applyEdit(event);
      else this.deleteKey();
    }
    for (const [id, before] of this.stored) {
      if (!this.flow.structure.isAccessAttribute(id)) continue;
      const line = edits.findLast((edit) => edit.id === id)?.line;
      warnIfLowered(this.context.findings, { line, key: this.key }, id, before, this.attributes.get(id));
    }
  }

  /** Returns the line on which the transmission has set an attribute. It is only kept if the DSD has EMBARGO_TIME. */
  lineOfSent(id: string): number | undefined {
    return this.sentLines?.get(id);
  }

  /** Gives the family's default to each attribute that has no value, unless this transmission has deleted it. */
  fillDefaults(): void {
    this.attributes = this.defaults.filter((id) => !this.deletedIds.has(id)).with(this.attributes);
  }

  private get defaults(): Attributes {
    return (this.familyDefaults ??= buildDefaults(this.flow, this.key));
  }

  /**
   * Deletes the key's attributes. Three kinds stay: those that decide who sees the data, those that this sender may not
   * change, and those that a later transmission has set.
   */
  private deleteKey(): void {
    this.isDeleted = true;
    this.isWritten = false;
    this.deletedIds.clear();
    this.attributes = this.attributes.filter(
      (id) =>
        this.flow.structure.isAccessAttribute(id) || this.isReserved(id) || this.findSupersedingId(id) !== undefined,
    );
  }

  private applyEdit({ line, id, value }: AttributeEdit): void {
    const place = { line, key: this.key };
    const laterId = this.findSupersedingId(id);
    // A superseded UNIT or UNIT_MULT is still checked against the stored one, because the sent values are in that unit.
    if (laterId !== undefined && !(UNIT_IDS.includes(id) && this.stored.has(id))) {
      const message = `Transmission ${laterId} was received later and has the last word on ${id}, so it is skipped.`;
      if (value !== this.attributes.get(id)) this.context.findings.warning('superseded', place, message);
      return;
    }
    if (value !== undefined && UNIT_IDS.includes(id)) {
      if (!this.checkUnit(place, id, value)) return;
    } else if (this.isReserved(id)) {
      // Repeating the stored value or the default changes nothing, and needs no warning.
      if (value === (this.attributes.get(id) ?? (value && this.defaults.get(id)))) return;
      this.context.findings.warning('reserved-attribute', place, `The compiler sets ${id}, so it is left as it was.`);
      return;
    }
    if (value !== undefined) {
      this.attributes = this.attributes.set(id, value);
      this.isWritten = true;
      if (this.flow.structure.embargoTime) (this.sentLines ??= new Map()).set(id, line);
    } else if (this.flow.structure.isAccessAttribute(id)) {
      if (this.attributes.has(id)) warnFlagKept(this.context.findings, place, id);
    } else {
      this.attributes = this.attributes.filter((other) => other !== id);
      this.deletedIds.add(id);
    }
  }

  /**
   * Returns whether a sent UNIT or UNIT_MULT is to be applied. A change of unit is an error for a reporter, and a
   * warning for a compiler.
   */
  private checkUnit(place: FindingLocation, id: string, value: string): boolean {
    const { sender, findings } = this.context;
    const isFromReporter = sender.role === 'reporter';
    const own = this.stored.get(id) ?? (isFromReporter ? this.defaults.get(id) : undefined);
    if (own === undefined || own === value) return true;
    const mismatch = `${id} is ${quote(value)}, but the series has ${quote(own)}.`;
    if (isFromReporter) findings.error('unit-mismatch', place, `${mismatch} Send the values on the series' own scale.`);
    else findings.warning('unit-mismatch', place, `${mismatch} It is changed, and stored values are not rescaled.`);
    return !isFromReporter;
  }

  /** When a held transmission is released: returns the id of a later one that has set or deleted the attribute. */
  private findSupersedingId(id: string): number | undefined {
    return this.context.laterTransmissions?.get(this.flow.label)?.of(this.key).attribute(id);
  }

  /** Returns whether the sender is a reporter and the attribute is one that only the compiler sets. */
  private isReserved(id: string): boolean {
    return this.context.sender.role === 'reporter' && this.flow.family?.compilerAttributes.has(id) === true;
  }
}

/** Warns if a confidentiality flag or AVAILABILITY becomes less strict. */
export function warnIfLowered(
  findings: Findings,
  place: FindingLocation,
  id: string,
  before?: string,
  after?: string,
): void {
  if (confidentialityOf(id, after) >= confidentialityOf(id, before)) return;
  const from = servedCodeOf(before);
  const to = servedCodeOf(after);
  // The end of an embargo has a warning of its own.
  if (from === to) return;
  const message = `${id} goes from ${from} to ${to}, so more readers see this. Send ${id} ${from} to keep it hidden.`;
  findings.warning('confidentiality-lowered', place, message);
}

/**
 * Warns that a confidentiality flag or AVAILABILITY was not deleted. Deleting must never reveal data, so these can only
 * be overwritten. That holds for a free flag too: otherwise a mirror could not follow its source.
 */
export function warnFlagKept(findings: Findings, place: FindingLocation, id: string): void {
  findings.warning(
    'flag-kept',
    place,
    `${id} decides who sees the data, so it is not deleted. Send another code to change it.`,
  );
}
