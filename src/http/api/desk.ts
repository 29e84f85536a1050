import { writeICalendar } from '../../formats/icalendar/writer.js';
import { listAudit } from '../../gateway/audit.js';
import { listCalendar, loadCalendar } from '../../gateway/calendar.js';
import { openFile, withSpool } from '../../gateway/files.js';
import { listReports } from '../../gateway/status.js';
import { frequencyCode } from '../../model/period.js';
import { parseBound } from '../../model/query.js';
import { requireCompiler } from '../../model/reader.js';
import { dataReaderOf, readerOf } from '../authentication.js';
import type { Context } from '../context.js';
import { negotiate } from '../negotiation.js';
import { Parameters } from '../parameters.js';
import type { Route } from '../route.js';
import { nextPage, pageSize } from './paging.js';
import { saveUpload } from './upload.js';

const CALENDAR_FORMATS = [
  { name: 'json', mediaTypes: ['application/json'] },
  { name: 'ics', mediaTypes: ['text/calendar'] },
];

/** The compiling desk: the calendar, the status of reports, and the audit trail. */
export function deskRoutes(context: Context): Route[] {
  const { gateway, refusedSignIns } = context;
  return [
    {
      method: 'get',
      path: '/api/calendar',
      async handle(request, response) {
        dataReaderOf(response, context);
        const parameters = new Parameters(request, ['flow', 'startPeriod', 'endPeriod', 'format']);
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
      async handle(request, response) {
        requireCompiler(readerOf(response), 'load a calendar');
        new Parameters(request, []);
        const rows = await withSpool(async (spool) => {
          await saveUpload(request, spool, gateway.limits, 'structure-bytes');
          return loadCalendar(gateway, readerOf(response), openFile(spool.fd));
        });
        response.json({ rows });
      },
    },
    {
      method: 'get',
      path: '/api/status',
      async handle(request, response) {
        const parameters = new Parameters(request, ['flow', 'period']);
        const query = { flow: parameters.text('flow'), period: parameters.parsed('period', parseBound) };
        response.json({ reports: await listReports(gateway, readerOf(response), query) });
      },
    },
    {
      method: 'get',
      path: '/api/audit',
      async handle(request, response) {
        requireCompiler(readerOf(response), 'read the audit trail');
        const parameters = new Parameters(request, ['limit', 'before']);
        await refusedSignIns.flush();
        const { events, before } = await listAudit(
          gateway,
          readerOf(response),
          pageSize(parameters),
          parameters.count('before'),
        );
        response.json({ events, next: nextPage(request, 'before', before) });
      },
    },
  ];
}
