import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Download } from '../parts/download.js';
import { Section } from '../parts/page.js';
import { useAbout } from '../state/session.js';
import { serviceUrl, type Selected } from './data-url.js';

/** Each takes the URL, and whether it needs a token. That is read from the environment, and never shown. */
const SNIPPETS: Readonly<Record<string, (address: (format: string) => string, withToken: boolean) => string>> = {
  URL: (address) => address('csvdata'),
  curl: (address, withToken) =>
    `curl ${withToken ? '-H "Authorization: Bearer $SDMX_GATEWAY_TOKEN" \\\n  ' : ''}'${address('csvdata')}'`,
  Python: (address, withToken) =>
    [
      ...(withToken ? ['import os'] : []),
      'import pandas as pd',
      '',
      'data = pd.read_csv(',
      `    "${address('csvdata')}",`,
      ...(withToken ? ['    storage_options={"Authorization": "Bearer " + os.environ["SDMX_GATEWAY_TOKEN"]},'] : []),
      '    dtype=str, keep_default_na=False,',
      ')',
      'data["OBS_VALUE"] = pd.to_numeric(data["OBS_VALUE"])',
    ].join('\n'),
  R: (address, withToken) =>
    [
      `source <- url("${address('csvdata')}"${withToken ? ',\n              headers = c(Authorization = paste("Bearer", Sys.getenv("SDMX_GATEWAY_TOKEN")))' : ''})`,
      'data <- read.csv(source, colClasses = "character", na.strings = "")',
      'data$OBS_VALUE <- as.numeric(data$OBS_VALUE)',
    ].join('\n'),
};

/** The selection as a file in any format, and as a request to the API. */
export function DownloadPanel({ flow, seriesKey, bounds, withHistory }: Selected & { withHistory: boolean }): VNode {
  const { formats, caller } = useAbout();
  const [language, setLanguage] = useState('URL');
  const [copied, setCopied] = useState<string>();
  const pathOf = (format: string): string =>
    serviceUrl(flow.ref, seriesKey, { ...bounds, includeHistory: withHistory ? 'true' : null, format });
  // A quote in the address would end the text that a snippet has it in.
  const snippet = SNIPPETS[language]!(
    (format) => location.origin + pathOf(format).replaceAll("'", '%27'),
    caller.role !== 'public',
  );
  return (
    <Section title="Download and API">
      <div class="card stack">
        <Download formats={formats} pathOf={pathOf} name={[flow.id, seriesKey].filter(Boolean).join('.')} />
        <div class="tabs" role="group" aria-label="The request">
          {Object.keys(SNIPPETS).map((name) => (
            <button aria-pressed={name === language} onClick={() => setLanguage(name)}>
              {name}
            </button>
          ))}
          {isSecureContext && (
            <button
              class="copy"
              onClick={() =>
                void navigator.clipboard.writeText(snippet).then(
                  () => setCopied(snippet),
                  () => undefined,
                )
              }
            >
              {copied === snippet ? 'Copied' : 'Copy'}
            </button>
          )}
        </div>
        <pre>
          <code>{snippet}</code>
        </pre>
      </div>
    </Section>
  );
}
