import { choice } from '../parameter-types.js';
import { DESCRIPTIONS } from '../shared-parameters.js';

/** The formats in which a calendar is served. The first is the default. */
export const CALENDAR_FORMATS = [
  { name: 'json', mediaTypes: ['application/json'] },
  { name: 'ics', mediaTypes: ['text/calendar'] },
];

/** The schema of the parameter that names one of those formats. */
export const CALENDAR_FORMAT = choice(['json', 'ics'], { isListed: false }).optional().describe(DESCRIPTIONS.format);
