// The directory of a zip archive, after PKWARE's APPNOTE. The entries themselves are streamed like any file.
import { InputError } from '../../errors.js';
import { readBytes, type InputFile } from './bytes.js';
import { decodeText } from './encoding.js';

const END_OF_DIRECTORY = Buffer.from('PK\x05\x06', 'latin1');
const ZIP64_LOCATOR = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;
/** A 32-bit field with this value stands for one in the entry's Zip64 record. */
const OVERFLOWED = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;

export function zipEntries(archive: InputFile, wanted: (path: string) => boolean): InputFile[] {
  try {
    return listEntries(archive, wanted);
  } catch (error) {
    // Every way in which a directory can be wrong ends in a read outside its buffer.
    if (!(error instanceof RangeError)) throw error;
    throw new InputError(`${archive.name}: the zip archive is damaged or cut short; fetch it again`);
  }
}

function listEntries(archive: InputFile, wanted: (path: string) => boolean): InputFile[] {
  const directory = readDirectory(archive);
  const entries: InputFile[] = [];
  for (let at = 0; at < directory.length;) {
    if (directory.readUInt32LE(at) !== DIRECTORY_ENTRY) throw new RangeError('not a directory entry');
    const nameEnd = at + 46 + directory.readUInt16LE(at + 28);
    const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
    const path = decodeText(directory, at + 46, nameEnd);
    if (path === '[Content_Types].xml' || path === 'META-INF/manifest.xml') {
      throw new InputError(`${archive.name}: this is a spreadsheet or another office document; save it as CSV`);
    }
    if (!path.endsWith('/') && wanted(path)) {
      entries.push(entryOf(archive, path, directory.subarray(at), directory.subarray(nameEnd, extraEnd)));
    }
    at = extraEnd + directory.readUInt16LE(at + 32);
  }
  return entries;
}

function readDirectory(archive: InputFile): Buffer {
  const tailStart = Math.max(0, archive.size - 66_000);
  const tail = readBytes(archive, archive.size - tailStart, tailStart);
  const end = tail.lastIndexOf(END_OF_DIRECTORY);
  if (end < 0) throw new RangeError('no end of the directory');
  if (end < 20 || tail.readUInt32LE(end - 20) !== ZIP64_LOCATOR) {
    return readBytes(archive, tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16));
  }
  const record = readBytes(archive, 56, Number(tail.readBigUInt64LE(end - 12)));
  return readBytes(archive, Number(record.readBigUInt64LE(40)), Number(record.readBigUInt64LE(48)));
}

function entryOf(archive: InputFile, path: string, entry: Buffer, extra: Buffer): InputFile {
  const name = `${archive.name}/${path}`;
  const method = entry.readUInt16LE(10);
  if (entry.readUInt16LE(8) & 1) throw new InputError(`${name}: it is encrypted; unpack the archive first`);
  if (method !== STORED && method !== DEFLATED) {
    throw new InputError(`${name}: zip method ${method} cannot be read; unpack the archive first`);
  }

  let wide = 0;
  while (wide < extra.length && extra.readUInt16LE(wide) !== 1) wide += 4 + extra.readUInt16LE(wide + 2);
  wide -= 4;
  const [, size, header] = [24, 20, 42].map(field =>
    entry.readUInt32LE(field) === OVERFLOWED ? Number(extra.readBigUInt64LE((wide += 8))) : entry.readUInt32LE(field),
  );
  const local = readBytes(archive, 30, header);
  const offset = header + 30 + local.readUInt16LE(26) + local.readUInt16LE(28);
  if (offset + size > archive.size) throw new RangeError('an entry ends after the archive');
  const packings = method === DEFLATED ? [{ kind: 'deflate' as const, crc: entry.readUInt32LE(16) }] : [];
  return { name, store: archive.store, stamp: archive.stamp, offset, size, packings, mark: 0 };
}
