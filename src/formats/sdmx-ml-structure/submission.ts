import type { ArtefactLink } from '../../model/structures/artefact.js';
import { urnOf } from '../urn.js';
import { formatHeaderFields, NAMESPACES } from '../xml/sdmx.js';
import { element, escape, textElement, XML_DECLARATION } from '../xml/write.js';

/** The outcome for one artefact that a compiler has sent or deleted. */
export interface Submission {
  readonly link: ArtefactLink;
  readonly action: 'Append' | 'Replace' | 'Delete';
  /** The HTTP status code for this artefact. */
  readonly code: number;
  readonly text: string;
  readonly warnings: readonly string[];
}

/** Writes the response to structure maintenance, which is a SubmitStructureResponse of SDMX-ML 2.1. */
export function writeSubmissions(submissions: readonly Submission[], prepared: Date): string {
  const { message, registry, common } = NAMESPACES['2.1'];
  const results = submissions.map(({ link, action, code, text, warnings }) => {
    const texts = [text, ...warnings].map((sentence) =>
      element('reg:MessageText', { code: String(code) }, element('com:Text', { 'xml:lang': 'en' }, escape(sentence))),
    );
    return `${element('reg:SubmissionResult', {}, [
      element(
        'reg:SubmittedStructure',
        { action },
        element('reg:MaintainableObject', {}, textElement('URN', urnOf(link))),
      ),
      element('reg:StatusMessage', { status: warnings.length > 0 ? 'Warning' : 'Success' }, texts),
    ])}\n`;
  });
  const content = [
    element('mes:Header', {}, formatHeaderFields('mes', prepared), element('mes:Receiver', { id: 'compiler' })),
    element('mes:SubmitStructureResponse', {}, results),
  ];
  return `${XML_DECLARATION}${element('mes:RegistryInterface', { 'xmlns:mes': message, 'xmlns:reg': registry, 'xmlns:com': common }, content)}\n`;
}
