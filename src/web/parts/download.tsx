import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { download } from '../state/api.js';
import { useTask } from '../state/resource.js';
import { Select } from './select.js';
import { TaskError } from './states.js';

export interface Offer {
  readonly name: string;
  readonly mediaType: string;
}

const EXTENSIONS: readonly [RegExp, string][] = [
  [/spreadsheet/, 'xlsx'],
  [/csv/, 'csv'],
  [/json/, 'json'],
  [/xml/, 'xml'],
  [/edifact/i, 'edi'],
];

/** A choice of formats, and a button that saves what `pathOf` gives for the chosen one. */
export function Download({
  formats,
  pathOf,
  name,
}: {
  formats: readonly Offer[];
  pathOf: (format: string) => string;
  name: string;
}): VNode {
  const [format, setFormat] = useState(formats.find(({ mediaType }) => mediaType === 'text/csv')!.name);
  const task = useTask();
  const { mediaType } = formats.find((one) => one.name === format)!;
  const file = `${name.replace(/[^\w.+-]/g, '_').slice(0, 100)}.${EXTENSIONS.find(([type]) => type.test(mediaType))?.[1] ?? 'txt'}`;
  return (
    <div class="stack">
      <div class="row end">
        <Select
          label="Format"
          value={format}
          options={formats.map((one) => [one.name, one.name])}
          onChange={setFormat}
        />
        <button disabled={task.isRunning} onClick={() => task.run(() => download(pathOf(format), file))}>
          {task.isRunning ? 'Downloading…' : 'Download'}
        </button>
      </div>
      <TaskError of={task} />
    </div>
  );
}
