import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Download } from '../components/download.js';
import { Section } from '../components/page.js';
import { useAbout } from '../state/session.js';
import { serviceUrl, type DataSelection } from './data-url.js';

/**
 * Code that fetches the selected data, by language. `urlFor` gives the data's URL in a format. With `withToken`, the
 * code reads the token from SDMX_GATEWAY_TOKEN, so that the token itself never appears on the page.
 */
const SNIPPETS: Readonly<Record<string, (urlFor: (format: string) => string, withToken: boolean) => string>> = {
  URL: (urlFor) => urlFor('csvdata'),
  curl: (urlFor, withToken) =>
    `curl ${withToken ? '-H "Authorization: Bearer $SDMX_GATEWAY_TOKEN" \\\n  ' : ''}'${urlFor('csvdata')}'`,
  Python: (urlFor, withToken) =>
    [
      ...(withToken ? ['import os'] : []),
      'import pandas as pd',
      '',
      'data = pd.read_csv(',
      `    "${urlFor('csvdata')}",`,
      ...(withToken ? ['    storage_options={"Authorization": "Bearer " + os.environ["SDMX_GATEWAY_TOKEN"]},'] : []),
      '    dtype=str, keep_default_na=False,',
      ')',
      'data["OBS_VALUE"] = pd.to_numeric(data["OBS_VALUE"])',
    ].join('\n'),
  R: (urlFor, withToken) =>
    [
      `source <- url("${urlFor('csvdata')}"${withToken ? ',\n              headers = c(Authorization = paste("Bearer", Sys.getenv("SDMX_GATEWAY_TOKEN")))' : ''})`,
      'data <- read.csv(source, colClasses = "character", na.strings = "")',
      'data$OBS_VALUE <- as.numeric(data$OBS_VALUE)',
    ].join('\n'),
};

/** Offers the selected data as a download in any format, and shows how to fetch them from the API. */
export function DownloadPanel({
  flow,
  seriesKey,
  bounds,
  withHistory,
}: DataSelection & { withHistory: boolean }): VNode {
  const { formats, caller } = useAbout();
  const [language, setLanguage] = useState('URL');
  const [copied, setCopied] = useState<string>();
  const pathOf = (format: string): string =>
    serviceUrl(flow.ref, seriesKey, { ...bounds, includeHistory: withHistory ? 'true' : null, format });
  // Single quotes in the URL are encoded, because they would end the quoted URL in the curl command.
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
