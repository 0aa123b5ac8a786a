// Small draws from a `Random`, for schedules and for the inputs of scenarios.

export const pick = (random, items) => items[random.below(items.length)];

export const between = (random, least, most) => least + random.below(most - least + 1);

export const several = (count, draw) => Array.from({ length: count }, (_, index) => draw(index));

/** From 1 to `most`. Small counts are commoner, since a shuffle's cost grows with the square of the count. */
export const fewOrMany = (random, most) => Math.floor(random.scale(1, random.next() < 0.4 ? most + 1 : 5));

export const partitionCount = random => fewOrMany(random, 16);

/** Of many magnitudes and both signs, so that a sum taken in another order has other bits. */
export const roughFloat = index => Math.sin(index + 1) * 10 ** (index % 7);

/** Edges between `vertices` ids: a path through all of them, and `chords` more, with loops and repeats among them. */
export function connectedEdges(random, vertices, chords, weight) {
  const edge = (src, dst) => ({ src, dst, attr: weight() });
  return [
    ...several(vertices - 1, src => edge(src, src + 1)),
    ...several(chords, () => edge(random.below(vertices), random.below(vertices))),
  ];
}
