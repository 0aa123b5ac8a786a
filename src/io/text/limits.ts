/** What a file may ask of a reader. Each limit lies far above real files, and past it a file is refused at once. */
export const FILE_LIMITS = {
  /** Bytes in one line, quoted field, XML text or JSON record. */
  lineBytes: 64 << 20,
  /** Levels of XML elements or JSON values. */
  nesting: 256,
  /** Vertices that a header may declare. */
  vertices: 2 ** 31 - 2,
  /** Edges that a header may declare. */
  edges: 2 ** 40,
  /** Declared vertices beyond those that the file's edges could touch. They cost memory but no bytes of the file. */
  isolatedVertices: 2 ** 24,
  /** Bytes in a block of a binary format, or in a file that has to be read whole. */
  blockBytes: 2 ** 30,
} as const;
