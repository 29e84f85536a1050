import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { download } from '../state/api.js';
import { useTask } from '../state/resource.js';
import { TaskError } from './feedback.js';
import { Select } from './select.js';

/** A format that can be downloaded. `name` is the value of the `format` query parameter. */
export interface DownloadFormat {
  readonly name: string;
  readonly mediaType: string;
}

/** File extensions by media type. The first match wins, because a workbook's media type also contains "xml". */
const EXTENSIONS: readonly [RegExp, string][] = [
  [/spreadsheet/, 'xlsx'],
  [/csv/, 'csv'],
  [/json/, 'json'],
  [/xml/, 'xml'],
  [/edifact/i, 'edi'],
];

/**
 * A list of formats, and a button that downloads the data in the chosen format. `pathOf` gives the URL for a format,
 * and `name` is the file's name without its extension. `formats` must include `text/csv`, which is the default.
 */
export function Download({
  formats,
  pathOf,
  name,
}: {
  formats: readonly DownloadFormat[];
  pathOf: (format: string) => string;
  name: string;
}): VNode {
  const [format, setFormat] = useState(formats.find(({ mediaType }) => mediaType === 'text/csv')!.name);
  const task = useTask();
  const { mediaType } = formats.find((candidate) => candidate.name === format)!;
  const extension = EXTENSIONS.find(([pattern]) => pattern.test(mediaType))?.[1] ?? 'txt';
  const fileName = `${name.replace(/[^\w.+-]/g, '_').slice(0, 100)}.${extension}`;
  return (
    <div class="stack">
      <div class="row end">
        <Select
          label="Format"
          value={format}
          options={formats.map((candidate) => [candidate.name, candidate.name])}
          onChange={setFormat}
        />
        <button disabled={task.isRunning} onClick={() => task.run(() => download(pathOf(format), fileName))}>
          {task.isRunning ? 'Downloading…' : 'Download'}
        </button>
      </div>
      <TaskError task={task} />
    </div>
  );
}
