import type { VNode } from 'preact';
import { useLocation } from '../state/location.js';
import { formatNumber, roundForDisplay } from '../text.js';
import type { ParsedObservation } from './message.js';
import { markerOf, restrictionOf, STATUS_MARKERS } from './status-markers.js';

/**
 * Returns the function that rounds values in the current view. Nothing is rounded if the user has asked for all digits,
 * or in the view of vintages, where rounding could hide a small revision.
 */
export function useRounding(): (value: number) => number {
  const { digits, view } = useLocation().query;
  return digits === 'all' || view === 'vintages' ? (value) => value : roundForDisplay;
}

interface Props {
  readonly observation: ParsedObservation;
  /** The value is padded with zeros to this many decimals, so that the values of a column line up. */
  readonly decimals?: number;
  /** Rounds the value for display. By default, all digits are shown. */
  readonly round?: (value: number) => number;
}

/**
 * An observation's value, with the letter of its status marker. A value that the caller may see but that is not free
 * also shows its confidentiality flag. A rounded value has all its digits in a tooltip.
 */
export function ObservationValue({ observation, decimals, round = (value) => value }: Props): VNode {
  const marker = markerOf(observation);
  const restriction = restrictionOf(observation);
  const renderValue = (): VNode | string => {
    const { value } = observation;
    if (value === null) return <span class="muted">{marker}</span>;
    if (round(value) === value) return formatNumber(value, decimals);
    return <span title={formatNumber(value)}>{formatNumber(round(value), decimals)}</span>;
  };
  return (
    <>
      {restriction && marker !== 'masked' && (
        <abbr class="badge warn" title={restriction.text}>
          {restriction.code}
        </abbr>
      )}{' '}
      {renderValue()}
      <span class="mark">
        {marker && marker !== 'missing' && (
          <abbr title={STATUS_MARKERS[marker].name}>{STATUS_MARKERS[marker].letter}</abbr>
        )}
      </span>
    </>
  );
}
