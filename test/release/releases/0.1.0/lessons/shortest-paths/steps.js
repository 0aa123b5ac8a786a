/** The run as a page to step through, made from the offers that were really sent. */
export function stepperOf(edges, source, offers, iterations) {
  const ids = [...new Set(edges.flatMap(({ src, dst }) => [src, dst]))].sort();
  const steps = Array.from({ length: iterations + 1 }, (_, round) => {
    const heard = offers.filter(({ iteration }) => iteration < round).sort((a, b) => a.distance - b.distance);
    const bestFor = id => heard.find(({ dst }) => dst === id);
    const sent = offers.filter(({ iteration }) => iteration === round);
    const active = round === 0 ? [source] : ids.filter(id => bestFor(id)?.iteration === round - 1);
    return {
      caption: `Round ${round}. ${captionOf(round, active, sent)}`,
      vertices: ids.map(id => [id, { distance: id === source ? 0 : (bestFor(id)?.distance ?? Infinity) }]),
      active,
      messages: sent.map(({ src, dst, distance }) => ({ src, dst, text: String(distance) })),
      edges: edges.map(({ src, dst, attr }) => ({ src, dst, text: String(attr), strong: bestFor(dst)?.src === src })),
    };
  });
  return {
    title: 'Shortest paths in Pregel',
    introduction:
      'A vertex wakes when it is offered a shorter way, and passes the news on. Blue edges are the best ways known so far.',
    edges,
    steps,
  };
}

function captionOf(round, active, sent) {
  const names = new Intl.ListFormat('en-GB').format(active);
  const news = round === 0 ? `Only the source, ${names}, is awake.` : `A shorter way has reached ${names}.`;
  if (sent.length === 0) return `${news} No neighbour would gain from it, so no message is sent and the run ends.`;
  return `${news} ${sent.length === 1 ? 'One offer goes' : `${sent.length} offers go`} out, to the neighbours that would gain.`;
}
