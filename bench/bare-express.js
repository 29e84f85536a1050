/*
 * The baseline for small reads: an Express server with no gateway behind it. It answers every data query with as many
 * bytes as its first argument says.
 */
import express from 'express';

const body = Buffer.alloc(Number(process.argv[2]), 'x');
const server = express()
  .set('etag', false)
  .get('/service/data/:flow/:key', (_request, response) => response.type('csv').send(body))
  .listen(0, '127.0.0.1', () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
