import { writeICalendar } from '../../formats/icalendar/writer.js';
import { writeTemplate } from '../../formats/xlsx/template.js';
import { WORKBOOK_TYPE } from '../../formats/xlsx/write-sheet.js';
import { listAudit } from '../../gateway/admin/audit.js';
import { listCalendar, loadCalendar } from '../../gateway/reporting/calendar.js';
import { openFile, withSpool } from '../../gateway/files/file-source.js';
import { listReports } from '../../gateway/reporting/status.js';
import { buildTemplate } from '../../gateway/reporting/template.js';
import { frequencyCode } from '../../model/data/period.js';
import { parseBound } from '../../model/queries/query.js';
import { requireCompiler } from '../../model/access/caller.js';
import { requireDataAccess, callerOf } from '../authentication.js';
import { sendBody } from '../body.js';
import type { Context } from '../context.js';
import { languagesOf, negotiate } from '../negotiation.js';
import type { Route } from '../route.js';
import { nextPage, pageSize } from './paging.js';
import { saveUpload } from './upload.js';

const CALENDAR_FORMATS = [
  { name: 'json', mediaTypes: ['application/json'] },
  { name: 'ics', mediaTypes: ['text/calendar'] },
];

/** The compiling desk: the calendar, the status of reports, and the audit trail. */
export function reportingRoutes(context: Context): Route[] {
  const { gateway, refusedSignIns } = context;
  return [
    {
      method: 'get',
      path: '/api/calendar',
      summary: 'Deadlines, as JSON or iCalendar',
      query: ['flow', 'startPeriod', 'endPeriod', 'format'],
      gives: { 200: ['Calendar', 'text/calendar'] },
      async handle(request, response, parameters) {
        requireDataAccess(response, context);
        const format =
          parameters.choice('format', ['json', 'ics']) ?? negotiate(request.headers.accept, CALENDAR_FORMATS)[0].name;
        const [start, end] = [parameters.parsed('startPeriod', parseBound), parameters.parsed('endPeriod', parseBound)];
        const schedules = await listCalendar(gateway, { flow: parameters.text('flow'), start, end });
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
    },
    {
      method: 'post',
      path: '/api/calendar',
      summary: 'Load a calendar',
      query: [],
      takes: ['text/csv'],
      gives: { 200: ['LoadedRows'] },
      async handle(request, response) {
        requireCompiler(callerOf(response), 'load a calendar');
        const rows = await withSpool(async (spool) => {
          await saveUpload(request, spool, gateway.limits, 'structure-bytes');
          return loadCalendar(gateway, callerOf(response), openFile(spool.fd));
        });
        response.json({ rows });
      },
    },
    {
      method: 'get',
      path: '/api/status',
      summary: 'Who has reported',
      query: ['flow', 'period', 'maxMissing'],
      gives: { 200: ['Reports'] },
      async handle(_request, response, parameters) {
        const query = {
          flow: parameters.text('flow'),
          period: parameters.parsed('period', parseBound),
          mostMissing: parameters.count('maxMissing', 0),
        };
        response.json({ reports: await listReports(gateway, callerOf(response), query) });
      },
    },
    {
      method: 'get',
      path: '/api/template',
      summary: "A workbook to fill in, with a reporter's expected series and the period due",
      query: ['flow', 'period', 'area'],
      gives: { 200: [WORKBOOK_TYPE] },
      async handle(request, response, parameters) {
        const query = {
          flow: parameters.required('flow'),
          period: parameters.parsed('period', parseBound),
          areas: parameters.list('area'),
        };
        const { flow, blanks } = await buildTemplate(gateway, callerOf(response), query);
        response.attachment(`${flow.identity.id}-${blanks[0]!.period.text}.xlsx`);
        await sendBody(response, WORKBOOK_TYPE, writeTemplate(flow, blanks, languagesOf(request)));
      },
    },
    {
      method: 'get',
      path: '/api/audit',
      summary: 'The audit trail, newest first',
      query: ['limit', 'before'],
      gives: { 200: ['AuditTrail'] },
      async handle(request, response, parameters) {
        requireCompiler(callerOf(response), 'read the audit trail');
        await refusedSignIns.flush();
        const { events, before } = await listAudit(
          gateway,
          callerOf(response),
          pageSize(parameters),
          parameters.count('before'),
        );
        response.json({ events, next: nextPage(request, 'before', before) });
      },
    },
  ];
}
