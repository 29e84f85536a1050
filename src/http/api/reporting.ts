import * as z from 'zod';
import { writeICalendar } from '../../formats/icalendar/writer.js';
import { writeTemplate } from '../../formats/xlsx/template.js';
import { WORKBOOK_TYPE } from '../../formats/xlsx/write-sheet.js';
import { listAudit } from '../../gateway/admin/audit.js';
import { fileByDescriptor, withSpool } from '../../gateway/files/file-source.js';
import { listCalendar, loadCalendar } from '../../gateway/reporting/calendar.js';
import { listReports } from '../../gateway/reporting/status.js';
import { buildTemplate } from '../../gateway/reporting/template.js';
import { requireCompiler } from '../../model/access/caller.js';
import { frequencyCode } from '../../model/data/period.js';
import { callerOf, requireDataAccess } from '../authentication.js';
import { sendBody } from '../body.js';
import type { Context } from '../context.js';
import { languagesOf, negotiate } from '../negotiation.js';
import { wholeNumber } from '../parameter-types.js';
import { defineRoute, NO_PARAMETERS, type Route } from '../route.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';
import { CALENDAR_FORMAT, CALENDAR_FORMATS } from './calendar-format.js';
import { buildNextPageUrl, PAGING } from './paging.js';
import { saveUpload } from './upload.js';

const CALENDAR_QUERY = z.object({
  flow: SHARED.flow,
  startPeriod: SHARED.startPeriod,
  endPeriod: SHARED.endPeriod,
  format: CALENDAR_FORMAT,
});

const STATUS_QUERY = z.object({
  flow: SHARED.flow,
  period: SHARED.period,
  maxMissing: wholeNumber(0).optional().describe('How many keys each report lists as missing at the most.'),
});

const TEMPLATE_QUERY = z.object({
  flow: z.string().describe(DESCRIPTIONS.flow),
  period: SHARED.period,
  area: SHARED.area,
});

const AUDIT_QUERY = z.object({ limit: PAGING.limit, before: PAGING.before });

/** Returns the routes for the reporting calendar, the status of reports, reporters' templates and the audit trail. */
export function createReportingRoutes(context: Context): Route[] {
  const { gateway, refusedSignIns, confidentialReads } = context;
  return [
    defineRoute({
      method: 'get',
      path: '/api/calendar',
      summary: 'Deadlines, as JSON or iCalendar',
      query: CALENDAR_QUERY,
      responses: { 200: ['Calendar', 'text/calendar'] },
      async handle(request, response, { query }) {
        requireDataAccess(response, context);
        const format = query.get('format') ?? negotiate(request.headers.accept, CALENDAR_FORMATS)[0].name;
        const schedules = await listCalendar(gateway, {
          flow: query.get('flow'),
          start: query.get('startPeriod'),
          end: query.get('endPeriod'),
        });
        if (format === 'ics')
          return void response.type('text/calendar').send(await writeICalendar(schedules, gateway.clock()));
        response.json({
          calendar: schedules.map(({ flow, period, deadline, cycleEnd, source }) => ({
            flow: flow.identity.id,
            freq: frequencyCode(period.frequency),
            period: period.text,
            deadline: deadline.text,
            cycleEnd: cycleEnd.text,
            deadlineAt: deadline.at,
            cycleEndAt: cycleEnd.at,
            source,
          })),
        });
      },
    }),
    defineRoute({
      method: 'post',
      path: '/api/calendar',
      summary: 'Load a calendar',
      query: NO_PARAMETERS,
      requestBody: ['text/csv'],
      responses: { 200: ['LoadedRows'] },
      async handle(request, response) {
        requireCompiler(callerOf(response), 'load a calendar');
        const rows = await withSpool(async (spool) => {
          await saveUpload(request, spool, gateway.limits, 'structure-bytes');
          return loadCalendar(gateway, callerOf(response), fileByDescriptor(spool.fd));
        });
        response.json({ rows });
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/status',
      summary: 'Who has reported',
      query: STATUS_QUERY,
      responses: { 200: ['Reports'] },
      async handle(_request, response, { query }) {
        const reports = await listReports(gateway, callerOf(response), {
          flow: query.get('flow'),
          period: query.get('period'),
          maxMissing: query.get('maxMissing'),
        });
        response.json({ reports });
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/template',
      summary: "A workbook to fill in, with a reporter's expected series and the period due",
      query: TEMPLATE_QUERY,
      responses: { 200: [WORKBOOK_TYPE] },
      async handle(request, response, { query }) {
        const { flow, rows } = await buildTemplate(gateway, callerOf(response), {
          flow: query.get('flow'),
          period: query.get('period'),
          areas: query.get('area'),
        });
        response.attachment(`${flow.identity.id}-${rows[0]!.period.text}.xlsx`);
        await sendBody(response, WORKBOOK_TYPE, writeTemplate(flow, rows, languagesOf(request)));
      },
    }),
    defineRoute({
      method: 'get',
      path: '/api/audit',
      summary: 'The audit trail, newest first',
      query: AUDIT_QUERY,
      responses: { 200: ['AuditTrail'] },
      async handle(request, response, { query }) {
        const caller = callerOf(response);
        requireCompiler(caller, 'read the audit trail');
        // Refused sign-ins and reads are stored in the background, and the trail must show the latest ones too.
        await refusedSignIns.flush();
        await confidentialReads.flush();
        const { events, before } = await listAudit(gateway, caller, query.get('limit'), query.get('before'));
        response.json({ events, next: buildNextPageUrl(request, 'before', before) });
      },
    }),
  ];
}
