import type { VNode } from 'preact';
import { useRef } from 'preact/hooks';

/**
 * The field for the time until which a file is held. `onChange` is called when the user leaves the field with another
 * time. `onPending` tells whether the field shows something else than that time, such as a date without its hour. The
 * file must not be sent then, because it would go without the embargo that the user means.
 */
export function EmbargoField({
  value = '',
  onChange,
  onPending,
}: {
  value: string | undefined;
  onChange: (time: string) => void;
  onPending: (isPending: boolean) => void;
}): VNode {
  const initialValue = useRef(value).current;
  const noteEdit = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void =>
    onPending(input.validity.badInput || input.value !== value);
  const finishEdit = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    onPending(input.validity.badInput);
    if (!input.validity.badInput && input.value !== value) onChange(input.value);
  };
  return (
    <label class="field">
      Embargo until, in Frankfurt time (optional; give both the date and the time)
      <input
        type="datetime-local"
        defaultValue={initialValue}
        onInput={noteEdit}
        onKeyUp={noteEdit}
        onBlur={finishEdit}
      />
    </label>
  );
}
