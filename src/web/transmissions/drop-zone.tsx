import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { counted } from '../text.js';

/** Takes one file, dropped or chosen. */
export function DropZone({
  file,
  disabled,
  onFile,
}: {
  file?: File;
  disabled: boolean;
  onFile: (file: File) => void;
}): VNode {
  const [isOver, setOver] = useState(false);
  const [tooMany, setTooMany] = useState(false);
  const take = (files: FileList | null | undefined): void => {
    setTooMany((files?.length ?? 0) > 1);
    if (files?.length === 1 && !disabled) onFile(files[0]!);
  };
  const hover = (over: boolean) => (event: DragEvent) => {
    event.preventDefault();
    setOver(over);
    if (event.type === 'drop') take(event.dataTransfer?.files);
  };
  return (
    <label
      class={isOver ? 'drop over' : 'drop'}
      onDragOver={hover(true)}
      onDragLeave={hover(false)}
      onDrop={hover(false)}
    >
      <input
        type="file"
        class="unseen"
        aria-disabled={disabled}
        onChange={({ currentTarget }) => {
          take(currentTarget.files);
          // Otherwise the same file, once it is mended, could not be chosen again.
          currentTarget.value = '';
        }}
      />
      <strong>{file ? file.name : 'Drop a file here, or choose one'}</strong>
      <span class="muted" role="status">
        {tooMany
          ? 'A transmission is one file. Drop one at a time.'
          : file
            ? `${counted(file.size, 'byte')}. Drop or choose another to replace it.`
            : 'The format is found from its content. It is checked first, and nothing is stored until you send it.'}
      </span>
    </label>
  );
}
