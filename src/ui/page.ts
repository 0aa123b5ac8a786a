import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { entryPoint } from '../package-files.js';
import { Html, html, type Content } from './html.js';

export interface Page {
  title: string;
  /** What stands beside the logo: `dashboard`, `report` or `stepper`. */
  kind: string;
  body: Content;
  /** The name of a file in `browser/`. */
  script: 'dashboard' | 'map' | 'stepper';
}

const LOGO = html`<svg viewBox="0 0 28 18" width="28" height="18" aria-hidden="true">
  <path d="M4 14C7 1 21 1 24 14" fill="none" stroke="currentColor" stroke-width="2.4" />
  <circle cx="4" cy="14" r="3.4" fill="currentColor" />
  <circle cx="24" cy="14" r="3.4" fill="currentColor" />
</svg>`;

/** A whole document. Its policy lets only its own script run, and only the dashboard's reach its own server. */
export function page({ title, kind, body, script }: Page): string {
  const asset = (name: string): Html => new Html(readFileSync(entryPoint(`ui/browser/${name}`), 'utf8'));
  const code = asset(`${script}.js`);
  const policy = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    "style-src 'unsafe-inline'",
    'img-src data:',
    `script-src 'sha256-${createHash('sha256').update(code.markup).digest('base64')}'`,
    ...(script === 'dashboard' ? ["connect-src 'self'"] : []),
  ];
  const style = new Html(`<style>${asset('page.css').markup}${asset('drawings.css').markup}</style>`);
  return html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <link rel="icon" href="data:," />
        <title>${title} · Arcflow</title>
        ${style}
      </head>
      <body>
        <div class="brand">${LOGO}<b>Arcflow</b><span>${kind}</span></div>
        ${body} ${new Html(`<script type="module">${code.markup}</script>`)}
      </body>
    </html>`.markup;
}
