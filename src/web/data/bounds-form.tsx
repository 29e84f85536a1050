import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { navigate, withQuery } from '../state/location.js';
import type { TimeBounds } from './data-url.js';

const PERIOD_PATTERN = '\\d{4}(-([SQ]\\d|W\\d\\d|\\d\\d(-\\d\\d)?))?';

/** The form that sets `startPeriod`, `endPeriod` and `asOf` in the URL. */
export function BoundsForm({ bounds }: { bounds: TimeBounds }): VNode {
  const form = useRef<HTMLFormElement>(null);
  // When the URL changes, the fields are reset to its values. Creating them anew would take the focus from them.
  useLayoutEffect(() => form.current!.reset(), [bounds.startPeriod, bounds.endPeriod, bounds.asOf]);
  const apply = (event: SubmitEvent): void => {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.target as HTMLFormElement)) as TimeBounds;
    // The URL may have the exact time of a vintage, of which the field shows only the day. That time is kept unless the
    // user has changed the day.
    const asOf = fields.asOf && bounds.asOf?.startsWith(fields.asOf) ? bounds.asOf : fields.asOf;
    navigate(withQuery({ ...fields, asOf, offset: null }));
  };
  const renderPeriodField = (name: keyof TimeBounds, label: string, placeholder: string): VNode => (
    <label class="field">
      {label}
      <input
        name={name}
        defaultValue={bounds[name]}
        placeholder={placeholder}
        pattern={PERIOD_PATTERN}
        title="A period such as 2024, 2024-Q1 or 2024-03"
      />
    </label>
  );
  return (
    <form ref={form} class="bounds" onSubmit={apply}>
      {renderPeriodField('startPeriod', 'From', 'First period')}
      {renderPeriodField('endPeriod', 'To', 'Last period')}
      <label class="field">
        As of
        <input type="date" name="asOf" defaultValue={bounds.asOf?.slice(0, 10)} />
      </label>
      <button>Apply</button>
    </form>
  );
}
