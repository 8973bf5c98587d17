import { readFileSync } from 'node:fs';
import { call, toFlintError } from '@flint/api';
import { distPath } from '@flint/files/locations';
import { Hono } from 'hono';
import { Access, boundedBody, onlyFromHere, strictHeaders } from './guards.ts';
import { statusOf } from './refusal.ts';
import type { Env } from './request.ts';
import { addRoutes } from './routes.ts';

declare const FLINT_VERSION: string;

const PAGE_FILES: Record<string, [file: string, type: string]> = {
  '/': ['index.html', 'text/html; charset=utf-8'],
  '/page/main.js': ['main.js', 'text/javascript; charset=utf-8'],
  '/page/style.css': ['style.css', 'text/css; charset=utf-8'],
  '/page/icon.svg': ['icon.svg', 'image/svg+xml'],
};

export function createApp({ port, token, shutDown }: { port: number; token: string; shutDown(): void }): Hono<Env> {
  const app = new Hono<Env>();
  const access = new Access(token);
  app.use(strictHeaders(), onlyFromHere(port), (c, next) => {
    c.header('Cache-Control', 'no-store');
    return next();
  });

  app.get('/health', async (c) =>
    c.json({ status: 'ok', version: FLINT_VERSION, runtimes: await call('runtime.count', {}) }),
  );
  for (const [route, [file, type]] of Object.entries(PAGE_FILES)) {
    // Read now, so that an upgrade does not give this server the page of another.
    const text = readFileSync(distPath('page', file), 'utf8');
    app.get(route, (c) => c.body(text, 200, { 'Content-Type': type }));
  }
  app.post('/page/token', (c) => c.json({ token: access.tokenForTicket(c) }));

  // All below needs the token, unknown routes too.
  app.use((c, next) => {
    access.requireToken(c);
    return next();
  }, boundedBody());
  app.post('/page/tickets', (c) => c.json({ ticket: access.newTicket() }));
  app.post('/shutdown', (c) => {
    c.env.outgoing.once('close', shutDown);
    return c.json({ status: 'stopping' });
  });
  addRoutes(app);

  app.notFound((c) => c.json({ error: 'There is no such route.', fix: 'docs/server.md lists the routes.' }, 404));
  app.onError((error, c) => {
    const status = statusOf(error);
    if (status === 500) console.error(error);
    const { message, fix } = toFlintError(error);
    return c.json({ error: message, fix }, status);
  });
  return app;
}
