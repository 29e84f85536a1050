import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowDescription } from '../../gateway/browse/flows.js';
import type { Choice, SeriesPage } from '../../gateway/browse/series.js';
import { figure, fitsWords } from '../text.js';

const FEW = 10;
const MAX_LISTED = 200;

interface Props {
  readonly flow: FlowDescription;
  readonly page: SeriesPage;
  readonly seriesKey: string;
  readonly onChange: (key: string) => void;
}

/** A picker for each dimension. The ticks follow the address, so they never wait for the counts. */
export function Pickers({ flow, page, seriesKey, onChange }: Props): VNode {
  const parts = seriesKey.split('.').map((part) => part.split('+').filter((code) => code !== '' && code !== '*'));
  return (
    <div class="pickers">
      {flow.dimensions.map(({ id, name }, at) => (
        <Picker
          key={id}
          name={name}
          choices={page.dimensions[at]!.choices}
          chosen={parts[at] ?? []}
          onChange={(codes) =>
            onChange(
              flow.dimensions.map((_, other) => (other === at ? codes : (parts[other] ?? [])).join('+')).join('.'),
            )
          }
        />
      ))}
    </div>
  );
}

function Picker({
  name,
  choices,
  chosen,
  onChange,
}: {
  name: string;
  choices: readonly Choice[];
  chosen: readonly string[];
  onChange: (codes: readonly string[]) => void;
}): VNode {
  const [filter, setFilter] = useState('');
  const fitting = choices.filter((choice) => fitsWords(filter, `${choice.id} ${choice.name}`));
  const [only, another] = chosen.length > 0 ? choices.filter(({ id }) => chosen.includes(id)) : choices;
  const summary =
    only && !another ? (
      <>
        <code>{only.id}</code> {only.name}
      </>
    ) : chosen.length > 0 ? (
      <code>{chosen.join(' + ')}</code>
    ) : (
      `All ${figure(choices.length)}`
    );
  const toggle = (id: string): void =>
    onChange(chosen.includes(id) ? chosen.filter((other) => other !== id) : [...chosen, id].sort());
  const takeAll = ({ currentTarget }: MouseEvent): void => {
    // The button goes with the choice.
    (currentTarget as HTMLElement).closest('details')!.querySelector('summary')!.focus();
    onChange([]);
  };
  return (
    <details class={chosen.length > 0 ? 'picker chosen' : 'picker'} name="dimension">
      <summary>
        <span class="muted">{name}</span>
        <span class="choice">{summary}</span>
      </summary>
      <fieldset>
        <legend class="unseen">{name}</legend>
        {choices.length > FEW && (
          <input
            type="search"
            aria-label={`Search ${name}`}
            placeholder="Search"
            value={filter}
            onInput={(event) => setFilter(event.currentTarget.value)}
          />
        )}
        <div class="options">
          {fitting.slice(0, MAX_LISTED).map(({ id, name: own, series }) => (
            <label key={id}>
              <input type="checkbox" checked={chosen.includes(id)} onChange={() => toggle(id)} />
              <span>
                <code>{id}</code> {own}
              </span>
              <span class="muted number">
                {figure(series)}
                <span class="unseen"> series</span>
              </span>
            </label>
          ))}
        </div>
        {fitting.length === 0 && <p class="muted">No code with data fits.</p>}
        {fitting.length > MAX_LISTED && (
          <p class="muted">{figure(fitting.length - MAX_LISTED)} more. Search to find them.</p>
        )}
        {chosen.length > 0 && (
          <button class="small" onClick={takeAll}>
            Take all codes
          </button>
        )}
      </fieldset>
    </details>
  );
}
