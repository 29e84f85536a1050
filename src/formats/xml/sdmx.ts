import { randomUUID } from 'node:crypto';
import { toPrintable } from '../../model/text.js';
import { element, escape, textElement, XML_DECLARATION } from './write.js';

function namespacesOf(
  version: string,
): Readonly<Record<'message' | 'common' | 'structure' | 'registry' | 'generic' | 'structureSpecific', string>> {
  const base = `http://www.sdmx.org/resources/sdmxml/schemas/${version}`;
  return {
    message: `${base}/message`,
    common: `${base}/common`,
    structure: `${base}/structure`,
    registry: `${base}/registry`,
    generic: `${base}/data/generic`,
    structureSpecific: `${base}/data/structurespecific`,
  };
}

/** The XML namespaces of each version of SDMX-ML. */
export const NAMESPACES = { '2.1': namespacesOf('v2_1'), '3.0': namespacesOf('v3_0') };
/** The namespace of `xsi:type`. */
export const INSTANCE_NAMESPACE = 'http://www.w3.org/2001/XMLSchema-instance';

/** A version of SDMX-ML that the gateway writes. */
export type MlVersion = keyof typeof NAMESPACES;

/** Formats the elements that start the header of every message: ID, Test, Prepared and Sender. */
export function formatHeaderFields(prefix: string, prepared: Date, test = false): string {
  return [
    textElement(`${prefix}:ID`, randomUUID()),
    textElement(`${prefix}:Test`, String(test)),
    textElement(`${prefix}:Prepared`, prepared.toISOString()),
    element(`${prefix}:Sender`, { id: 'sdmx-gateway' }),
  ].join('');
}

/** Formats an SDMX-ML 2.1 error message. `code` is one of the standard's error codes. */
export function formatErrorMessage(code: number, text: string): string {
  const message = element(
    'message:ErrorMessage',
    { code: String(code) },
    element('common:Text', { 'xml:lang': 'en' }, escape(toPrintable(text))),
  );
  return `${XML_DECLARATION}${element('message:Error', { 'xmlns:message': NAMESPACES['2.1'].message, 'xmlns:common': NAMESPACES['2.1'].common }, message)}\n`;
}
