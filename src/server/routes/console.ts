import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { packageFile } from '../../core/package-files.js';
import { sendWhole } from '../reply.js';
import type { Route } from '../route.js';

const FILES = {
  '/': 'index.html',
  '/docs': 'reference.html',
  '/console/main.js': 'main.js',
  '/console/reference.js': 'reference.js',
  '/console/style.css': 'style.css',
  '/console/icon.svg': 'icon.svg',
};

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const PAGE_POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

export const consoleRoutes = (): Route[] =>
  Object.entries(FILES).map(([path, file]) => ({
    method: 'GET',
    path,
    open: true,
    async handle(exchange) {
      const { request, response } = exchange;
      // The page's links are relative, so under a prefix its own address has to end with a slash.
      if (path === '/' && !/^[^?]*\/(?:\?|$)/.test(request.originalUrl)) {
        return response.redirect(308, `./${request.baseUrl.split('/').at(-1)}/`);
      }
      const contents = await readFile(packageFile(`dist/console/${file}`));
      response.setHeader('content-security-policy', PAGE_POLICY);
      sendWhole(exchange, TYPES[extname(file)]!, contents);
    },
  }));
