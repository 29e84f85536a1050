import * as z from 'zod';
import type { ComingPublication } from '../../gateway/publications/calendar.js';
import type { FlowMode, PublicationEntry, PublicationList } from '../../gateway/publications/publications.js';
import { PUBLICATION_MODES, PUBLICATION_STATUSES } from '../../model/vintages/publication.js';

const time = z.iso.datetime();
const id = z.int().positive();

const publication = z.object({
  id,
  flow: z.string(),
  status: z.enum(PUBLICATION_STATUSES),
  at: time.describe('When the publication opens. Once it is open, this is the time of its vintage.'),
  addedAt: time.describe('When the state of the flow was fixed.'),
  addedBy: z.string(),
}) satisfies z.ZodType<PublicationEntry>;

const flowMode = z.object({ flow: z.string(), mode: z.enum(PUBLICATION_MODES) }) satisfies z.ZodType<FlowMode>;

const coming = z.object({ id, flow: z.string(), name: z.string(), at: time }) satisfies z.ZodType<ComingPublication>;

/** The schemas of the JSON for publications, by their names in `/openapi.json`. */
export const PUBLICATION_SCHEMAS = {
  Publication: publication,
  PublicationMode: flowMode,
  Publications: z.object({
    flows: z.array(flowMode.extend({ hasUnpublished: z.boolean() })),
    publications: z.array(publication),
  }) satisfies z.ZodType<PublicationList>,
  PublicationCalendar: z.object({ publications: z.array(coming) }),
};
