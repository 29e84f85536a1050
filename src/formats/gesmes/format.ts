import type { DataFormat } from '../format.js';
import { readInterchange } from './reader.js';
import { writeInterchange } from './writer.js';

/** GESMES/TS, or SDMX-EDI. */
export const gesmes: DataFormat = {
  names: ['gesmes'],
  mediaTypes: ['application/edifact'],
  recognises: (beginning) => /^\s*(UNA[^\w\s]{2}|UNB\+)/.test(beginning),
  marksTests: true,
  layout: 'time-series',
  extension: 'edi',
  read: readInterchange,
  write: writeInterchange,
};
