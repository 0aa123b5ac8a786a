/** Talks to a dashboard as its page does. */
export function clientOf(link) {
  const { origin, hash } = new URL(link);
  const enter = proof => fetch(`${origin}/enter`, { method: 'POST', body: proof });
  const data = (key, query = '') => fetch(`${origin}/data${query}`, { headers: { authorization: `Bearer ${key}` } });
  const ticket = hash.replace('#ticket=', '');
  let key;
  return {
    origin,
    ticket,
    enter,
    data,
    async frame(query) {
      key ??= await (await enter(ticket)).text();
      return (await data(key, query)).json();
    },
  };
}

/** The words of some markup, as a reader sees them. */
export function textOf(markup) {
  const words = markup.replace(/<(style|script)[^]*?<\/\1>/g, '').replace(/<[^>]*>/g, ' ');
  return words.replace(/\s+/g, ' ');
}
