import type { VNode } from 'preact';
import type { Finding } from '../../model/transmissions/findings.js';

/** Matches the advice with which a finding ends if the sender can declare its column or sheet harmless. */
const ADVICE = /--ignore-column "(.*)" \(ignoreColumn in a URL\)\.$/;

/** Shows a checkbox for each unread column or sheet that stops the file, and for each that is ignored already. */
export function IgnoredColumns({
  findings,
  value,
  onChange,
}: {
  findings: readonly Finding[];
  value: readonly string[];
  onChange: (names: string[]) => void;
}): VNode {
  const offered = findings.flatMap(({ message }) => ADVICE.exec(message)?.[1] ?? []);
  const names = [...new Set([...value, ...offered])].sort();
  const toggle = (name: string): void =>
    onChange(value.includes(name) ? value.filter((other) => other !== name) : [...value, name]);
  return (
    <>
      {names.map((name) => (
        <label class="row" key={name}>
          <input type="checkbox" checked={value.includes(name)} onChange={() => toggle(name)} />
          Ignore “{name}”: it holds no confidentiality flags and no values
        </label>
      ))}
    </>
  );
}
