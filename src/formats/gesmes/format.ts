/*
 * GESMES/TS, also called SDMX-EDI, is the EDIFACT format in which central banks exchange time series. A file is a list
 * of segments, each ended by an apostrophe. A plus separates the elements of a segment, a colon separates the
 * components of an element, and a question mark escapes any of these characters.
 *
 *   UNA:+.? '                                       the separators
 *   UNB+UNOC:3+…+IREF000001++GESMES/TS'             starts the interchange, which is the whole file
 *   UNH+MREF000001+GESMES:2:1:E6'                   starts a message, which holds one data set
 *   BGM+74'                                         says that it is a data message
 *   DSI+PRICES'                                     the data set's id
 *   STS+3+7'                                        the action: 7 adds or overwrites, and 6 deletes
 *   IDE+5+ECB_PRICES1'                              the DSD
 *   ARR++M:DE:BREAD:202401202402:710:1.5:A+1.6:P'   a key, a range of months, and a value and a status for each
 *   FNS+Attributes:10'                              starts the attributes: see attribute-section.ts
 *   …
 *   UNT+12+MREF000001'                              ends the message, and counts its segments
 *   UNZ+1+IREF000001'                               ends the interchange, and counts its messages
 */

import type { DataFormat } from '../format.js';
import { readInterchange } from './reader.js';
import { writeInterchange } from './writer.js';

/** The GESMES/TS format. */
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
