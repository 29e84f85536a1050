import { Confidentiality, isMissingStatus, OBS_PRE_BREAK, OBS_STATUS, STATUS } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { Observation } from '../../model/data/series.js';
import { INVALID, NOT_SENT } from '../../model/data/value.js';
import type { Flow } from '../../model/families/flow.js';
import type { Structure } from '../../model/structures/structure.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { sentValueOf, type SentRow } from '../../model/transmissions/sent-rows.js';
import { suppressedStatus } from '../confidentiality/disclose.js';

/**
 * Reports a masked observation that would overwrite a stored value. That happens when someone downloads data without
 * the clearance to see them all, and sends the file back. A masked row has a missing value and OBS_STATUS Q. Where the
 * DSD does not allow Q, it has no status and a flag other than F.
 */
export function checkNotMasked(
  structure: Structure,
  key: Key,
  row: SentRow,
  stored: Observation,
  findings: Findings,
): void {
  if (!Number.isNaN(sentValueOf(row)) || Number.isNaN(stored.value)) return;
  const status = row.attributes.get(OBS_STATUS);
  const isMaskedWithoutStatus =
    status === undefined &&
    !suppressedStatus(structure) &&
    structure.confidentialityOf(row.attributes) > Confidentiality.free;
  if (status !== STATUS.suppressed && !isMaskedWithoutStatus) return;
  const message =
    'This is a masked observation, and a value is stored behind it. Leave the row out, or send the value.';
  findings.error('masked-value', { ...row, key }, message);
}

/**
 * Checks a reporter's row against the rules that need no stored data. Its period must be no later than `current`, the
 * latest period that has ended. Its OBS_STATUS must be one that the family allows, and must agree with the value.
 */
export function checkReported(
  { family, identity }: Flow,
  key: Key,
  row: SentRow,
  current: Period,
  findings: Findings,
): void {
  const fail = (rule: string, message: string): void => findings.error(rule, { ...row, key }, message);
  if (current.isBefore(row.period!)) {
    fail(
      'future-period',
      `${row.period!.text} has not ended in Frankfurt. The latest period that has is ${current.text}.`,
    );
  }
  const status = row.attributes.get(OBS_STATUS);
  const value = sentValueOf(row);
  if (!family || status === undefined) return;
  if (!family.statuses.includes(status)) {
    fail('bad-status', `${identity.id} does not take OBS_STATUS ${status}. Use one of ${family.statuses.join(', ')}.`);
  } else if (value !== NOT_SENT && value !== INVALID && isMissingStatus(status) !== Number.isNaN(value)) {
    const missingStatuses = family.statuses.filter(isMissingStatus).join(' or ');
    fail(
      'status-mismatch',
      `OBS_STATUS is ${status}, but ${missingStatuses} goes with a missing value, and only with one.`,
    );
  } else if (status === STATUS.break && !row.attributes.has(OBS_PRE_BREAK)) {
    const message = 'A break (OBS_STATUS B) should come with the value on the old basis, in OBS_PRE_BREAK.';
    findings.warning('pre-break-missing', { ...row, key }, message);
  }
}
