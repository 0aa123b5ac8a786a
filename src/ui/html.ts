/** Markup that is safe to send. Anything else that is put into a page is escaped, so names from files stay text. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | bigint | undefined | null | false | readonly Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

export function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (Array.isArray(content)) return content.map(markupOf).join('');
  if (content === undefined || content === null || content === false) return '';
  return String(content).replace(/[&<>"']/g, character => ENTITIES[character]);
}

/** A template whose values are escaped, and whose own indentation is dropped. Attribute values must be quoted. */
export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, index) => part.replace(/\s*\n\s*/g, ' ') + markupOf(values[index])).join(''));
}

/** The same for drawings, whose numbers are coordinates and need only one decimal. */
export function svg(parts: TemplateStringsArray, ...values: Content[]): Html {
  return html(parts, ...values.map(value => (typeof value === 'number' ? Math.round(10 * value) / 10 : value)));
}
