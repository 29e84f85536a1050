import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FlowDescription } from '../../gateway/browse/flows.js';
import type { CodeChoice, SeriesPage } from '../../gateway/browse/series.js';
import { formatNumber, matchesWords } from '../text.js';

/** A picker with more codes than this gets a search field. */
const MAX_WITHOUT_SEARCH = 10;
const MAX_LISTED = 200;

interface Props {
  readonly flow: FlowDescription;
  readonly page: SeriesPage;
  readonly seriesKey: string;
  readonly onChange: (key: string) => void;
}

/**
 * A picker for each dimension, with which the user builds a series key. The ticked codes come from `seriesKey` and not
 * from `page`, so a click shows at once, before the new counts of series have loaded.
 */
export function Pickers({ flow, page, seriesKey, onChange }: Props): VNode {
  const chosenCodes = seriesKey.split('.').map((part) => part.split('+').filter((code) => code !== '' && code !== '*'));
  return (
    <div class="pickers">
      {flow.dimensions.map(({ id, name }, index) => (
        <Picker
          key={id}
          name={name}
          choices={page.dimensions[index]!.choices}
          chosen={chosenCodes[index] ?? []}
          onChange={(codes) =>
            onChange(
              flow.dimensions
                .map((_, other) => (other === index ? codes : (chosenCodes[other] ?? [])).join('+'))
                .join('.'),
            )
          }
        />
      ))}
    </div>
  );
}

/** A collapsible list of one dimension's codes, each with a checkbox and its number of series. */
function Picker({
  name,
  choices,
  chosen,
  onChange,
}: {
  name: string;
  choices: readonly CodeChoice[];
  chosen: readonly string[];
  onChange: (codes: readonly string[]) => void;
}): VNode {
  const [filter, setFilter] = useState('');
  const matching = choices.filter((choice) => matchesWords(filter, `${choice.id} ${choice.name}`));
  const renderSummary = (): VNode | string => {
    const included = chosen.length > 0 ? choices.filter(({ id }) => chosen.includes(id)) : choices;
    if (included.length === 1)
      return (
        <>
          <code>{included[0]!.id}</code> {included[0]!.name}
        </>
      );
    return chosen.length > 0 ? <code>{chosen.join(' + ')}</code> : `All ${formatNumber(choices.length)}`;
  };
  const toggle = (id: string): void =>
    onChange(chosen.includes(id) ? chosen.filter((other) => other !== id) : [...chosen, id].sort());
  const clearChoice = ({ currentTarget }: MouseEvent): void => {
    // The button disappears once no code is chosen, so the focus moves to the picker's heading first.
    (currentTarget as HTMLElement).closest('details')!.querySelector('summary')!.focus();
    onChange([]);
  };
  return (
    <details class={chosen.length > 0 ? 'picker chosen' : 'picker'} name="dimension">
      <summary>
        <span class="muted">{name}</span>
        <span class="choice">{renderSummary()}</span>
      </summary>
      <fieldset>
        <legend class="unseen">{name}</legend>
        {choices.length > MAX_WITHOUT_SEARCH && (
          <input
            type="search"
            aria-label={`Search ${name}`}
            placeholder="Search"
            value={filter}
            onInput={(event) => setFilter(event.currentTarget.value)}
          />
        )}
        <div class="options">
          {matching.slice(0, MAX_LISTED).map(({ id, name: codeName, series }) => (
            <label key={id}>
              <input type="checkbox" checked={chosen.includes(id)} onChange={() => toggle(id)} />
              <span>
                <code>{id}</code> {codeName}
              </span>
              <span class="muted number">
                {formatNumber(series)}
                <span class="unseen"> series</span>
              </span>
            </label>
          ))}
        </div>
        {matching.length === 0 && <p class="muted">No code with data fits.</p>}
        {matching.length > MAX_LISTED && (
          <p class="muted">{formatNumber(matching.length - MAX_LISTED)} more. Search to find them.</p>
        )}
        {chosen.length > 0 && (
          <button class="small" onClick={clearChoice}>
            Take all codes
          </button>
        )}
      </fieldset>
    </details>
  );
}
