import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { formatCount } from '../text.js';

/** An area on which the user drops one file, or clicks to choose one. `file` is the file that is chosen now. */
export function DropZone({
  file,
  disabled,
  onFile,
}: {
  file?: File;
  disabled: boolean;
  onFile: (file: File) => void;
}): VNode {
  const [isDraggedOver, setDraggedOver] = useState(false);
  const [hasTooMany, setTooMany] = useState(false);
  const acceptFiles = (files: FileList | null | undefined): void => {
    setTooMany((files?.length ?? 0) > 1);
    if (files?.length === 1 && !disabled) onFile(files[0]!);
  };
  const handleDrag = (over: boolean) => (event: DragEvent) => {
    event.preventDefault();
    setDraggedOver(over);
    if (event.type === 'drop') acceptFiles(event.dataTransfer?.files);
  };
  const describeState = (): string => {
    if (hasTooMany) return 'A transmission is one file. Drop one at a time.';
    if (file) return `${formatCount(file.size, 'byte')}. Drop or choose another to replace it.`;
    return 'The format is found from its content. It is checked first, and nothing is stored until you send it.';
  };
  return (
    <label
      class={isDraggedOver ? 'drop over' : 'drop'}
      onDragOver={handleDrag(true)}
      onDragLeave={handleDrag(false)}
      onDrop={handleDrag(false)}
    >
      <input
        type="file"
        class="unseen"
        aria-disabled={disabled}
        onChange={({ currentTarget }) => {
          acceptFiles(currentTarget.files);
          // The input is cleared, because otherwise choosing the same file again after a correction fires no event.
          currentTarget.value = '';
        }}
      />
      <strong>{file ? file.name : 'Drop a file here, or choose one'}</strong>
      <span class="muted" role="status">
        {describeState()}
      </span>
    </label>
  );
}
