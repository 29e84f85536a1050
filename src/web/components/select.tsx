import type { VNode } from 'preact';

interface Props {
  readonly label: string;
  readonly value: string | undefined;
  readonly options: readonly (readonly [value: string, name: string])[];
  readonly onChange: (value: string) => void;
}

/** A drop-down list with a label. */
export function Select({ label, value = '', options, onChange }: Props): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map(([optionValue, name]) => (
          <option value={optionValue}>{name}</option>
        ))}
      </select>
    </label>
  );
}
