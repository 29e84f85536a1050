import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { navigate, withQuery } from '../state/location.js';
import type { Bounds } from './data-url.js';

const PERIOD = '\\d{4}(-([SQ]\\d|W\\d\\d|\\d\\d(-\\d\\d)?))?';

/** The periods to show, and the day as of which. */
export function BoundsForm({ bounds }: { bounds: Bounds }): VNode {
  const form = useRef<HTMLFormElement>(null);
  // The fields follow the address, and are not made anew, or they would lose the focus.
  useLayoutEffect(() => form.current!.reset(), [bounds.startPeriod, bounds.endPeriod, bounds.asOf]);
  const apply = (event: SubmitEvent): void => {
    event.preventDefault();
    const fields = Object.fromEntries(new FormData(event.target as HTMLFormElement)) as Bounds;
    // The field shows only the day of a vintage's exact time.
    const asOf = fields.asOf && bounds.asOf?.startsWith(fields.asOf) ? bounds.asOf : fields.asOf;
    navigate(withQuery({ ...fields, asOf, offset: null }));
  };
  const period = (name: keyof Bounds, label: string, placeholder: string): VNode => (
    <label class="field">
      {label}
      <input
        name={name}
        defaultValue={bounds[name]}
        placeholder={placeholder}
        pattern={PERIOD}
        title="A period such as 2024, 2024-Q1 or 2024-03"
      />
    </label>
  );
  return (
    <form ref={form} class="bounds" onSubmit={apply}>
      {period('startPeriod', 'From', 'First period')}
      {period('endPeriod', 'To', 'Last period')}
      <label class="field">
        As of
        <input type="date" name="asOf" defaultValue={bounds.asOf?.slice(0, 10)} />
      </label>
      <button>Apply</button>
    </form>
  );
}
