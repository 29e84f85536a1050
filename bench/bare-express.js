import express from 'express';

// The baseline for small reads: the framework alone, sending as many bytes as the first argument says.
const body = Buffer.alloc(Number(process.argv[2]), 'x');
const server = express()
  .set('etag', false)
  .get('/service/data/:flow/:key', (_request, response) => response.type('csv').send(body))
  .listen(0, '127.0.0.1', () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
