import { randomUUID } from 'node:crypto';
import type { Reference } from '../../model/identity.js';
import { printable } from '../../model/text.js';
import { element, escape, textElement, XML_DECLARATION } from './write.js';

const BASE = 'http://www.sdmx.org/resources/sdmxml/schemas/v2_1';

/** The namespaces of SDMX-ML 2.1. */
export const NAMESPACES = {
  message: `${BASE}/message`,
  common: `${BASE}/common`,
  structure: `${BASE}/structure`,
  generic: `${BASE}/data/generic`,
  structureSpecific: `${BASE}/data/structurespecific`,
  instance: 'http://www.w3.org/2001/XMLSchema-instance',
} as const;

/** Reads the artefact, and the item within it, that a URN names. */
export function parseUrn(urn: string): (Reference & { item?: string }) | undefined {
  const match = /^urn:sdmx:[\w.]+=([^:]+):([^(]+)\(([^)]+)\)(?:\.(.+))?$/.exec(urn.trim());
  return match ? { agency: match[1]!, id: match[2]!, version: match[3]!, item: match[4] } : undefined;
}

/** The elements with which every message's header begins. */
export function headerFields(prefix: string, prepared: Date, test = false): string {
  return [
    textElement(`${prefix}:ID`, randomUUID()),
    textElement(`${prefix}:Test`, String(test)),
    textElement(`${prefix}:Prepared`, prepared.toISOString()),
    element(`${prefix}:Sender`, { id: 'sdmx-gateway' }),
  ].join('');
}

/** An SDMX error message, with one of the standard's codes. */
export function errorMessage(code: number, text: string): string {
  const message = element(
    'message:ErrorMessage',
    { code: String(code) },
    element('common:Text', { 'xml:lang': 'en' }, escape(printable(text))),
  );
  return `${XML_DECLARATION}${element('message:Error', { 'xmlns:message': NAMESPACES.message, 'xmlns:common': NAMESPACES.common }, message)}\n`;
}
