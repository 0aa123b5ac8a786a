/** An encoded value: a MessagePack head, then the raw bytes of each large typed array in it. */
export type Frame = Uint8Array[];

export function frameBytes(frame: Frame): number {
  let bytes = 0;
  for (const part of frame) bytes += part.length;
  return bytes;
}
