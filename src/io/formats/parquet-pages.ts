// The pages of a flat Parquet column. hyparquet's own loop trusts every length in a page, and a damaged run length
// exhausts the heap there, so this one checks each against the row count and borrows only the value decoders.
// Those are not its public API, so package.json pins its exact version, and the tests read every encoding.
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { decompress as unzstd } from 'fzstd';
import type { DataReader, SchemaElement } from 'hyparquet';
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { snappyUncompress } from 'hyparquet/src/snappy.js';
import { deserializeTCompactProtocol, readVarInt } from 'hyparquet/src/thrift.js';
import { FILE_LIMITS } from '../text/limits.js';

const PAGE = { data: 0, dictionary: 2, dataV2: 3 };
const ENCODING = {
  plain: 0,
  oldDictionary: 2,
  rle: 3,
  delta: 5,
  deltaLength: 6,
  deltaBytes: 7,
  dictionary: 8,
  split: 9,
};

/** A Thrift structure, whose fields go by number. Those of parquet.thrift are named where they are taken out. */
type Struct<Value = number> = Record<`field_${number}`, Value>;

/** The `rows` values of a column chunk. Anything malformed throws. */
export function decodeColumn(chunk: Uint8Array, element: SchemaElement, codec: string, rows: number): unknown[] {
  const convert = converterFor(element);
  const isOptional = element.repetition_type !== 'REQUIRED';
  const pages = readerOf(chunk);
  const column: unknown[] = [];
  let dictionary: unknown[] = [];

  while (column.length < rows) {
    const header = deserializeTCompactProtocol(pages);
    const { field_1: kind, field_2: size, field_3: storedSize } = header as Struct;
    const { field_5: dataV1, field_7: dictionaryHeader, field_8: dataV2 } = header as Struct<Struct>;
    const stored = take(pages, storedSize);
    if (kind === PAGE.dictionary) {
      const count = bounded(dictionaryHeader.field_1, size);
      dictionary = Array.from(
        decodeValues(readerOf(unpack(stored, size, codec)), ENCODING.plain, count, element),
        convert,
      );
    }
    if (kind !== PAGE.data && kind !== PAGE.dataV2) continue;

    const count = bounded((dataV1 ?? dataV2).field_1, rows - column.length);
    const encoding = kind === PAGE.data ? dataV1.field_2 : dataV2.field_4;
    let page = readerOf(kind === PAGE.data ? unpack(stored, size, codec) : stored);
    let levels: Uint8Array;
    if (kind === PAGE.data) {
      levels = take(page, isOptional ? lengthPrefix(page) : 0);
    } else {
      const { field_5: definitionBytes, field_6: repetitionBytes, field_7: isCompressed = 1 } = dataV2;
      take(page, repetitionBytes);
      levels = take(page, definitionBytes);
      page = readerOf(unpack(stored.subarray(page.offset), size - page.offset, isCompressed ? codec : 'UNCOMPRESSED'));
    }

    const isPresent = isOptional ? decodeRuns(readerOf(levels), 1, count) : undefined;
    const present = isPresent?.reduce((sum, flag) => sum + (flag ? 1 : 0), 0) ?? count;
    const values = decodeValues(page, encoding, present, element);
    const isIndexed = encoding === ENCODING.dictionary || encoding === ENCODING.oldDictionary;
    for (let row = 0, next = 0; row < count; row++) {
      if (isPresent && !isPresent[row]) column.push(null);
      else if (isIndexed) column.push(dictionary[bounded(values[next++] as number, dictionary.length - 1)]);
      else column.push(convert(values[next++]));
    }
  }
  return column;
}

function decodeValues(page: DataReader, encoding: number, count: number, element: SchemaElement): ArrayLike<unknown> {
  const type = element.type!;
  if (count === 0) return [];
  switch (encoding) {
    case ENCODING.plain:
      return readPlain(page, type, count, element.type_length);
    case ENCODING.dictionary:
    case ENCODING.oldDictionary:
      return decodeRuns(page, bounded(take(page, 1)[0], 32), count);
    case ENCODING.rle:
      return Array.from(decodeRuns(readerOf(take(page, lengthPrefix(page))), 1, count), Boolean);
    case ENCODING.split:
      return byteStreamSplit(page, count, type, bounded(element.type_length ?? 0, page.view.byteLength / count));
    case ENCODING.delta: {
      const values = type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count);
      deltaBinaryUnpack(withSaneBlocks(page), count, values);
      return values;
    }
    case ENCODING.deltaLength:
    case ENCODING.deltaBytes: {
      const values = new Array<Uint8Array>(count);
      (encoding === ENCODING.deltaBytes ? deltaByteArray : deltaLengthByteArray)(withSaneBlocks(page), count, values);
      return values;
    }
    default:
      throw new RangeError(`encoding ${encoding} is not supported`);
  }
}

/** Runs of one repeated value, and runs of values packed into `width` bits each. */
function decodeRuns(page: DataReader, width: number, count: number): Uint32Array {
  const values = new Uint32Array(count);
  const modulus = 2 ** width;
  for (let filled = 0; filled < count && width > 0;) {
    const header = readVarInt(page) >>> 0;
    const isPacked = header % 2 === 1;
    const end = Math.min(count, filled + (header >>> 1) * (isPacked ? 8 : 1));
    if (!isPacked) {
      values.fill(
        take(page, Math.ceil(width / 8)).reduceRight((value, byte) => value * 256 + byte, 0),
        filled,
        end,
      );
      filled = end;
    }
    for (let pending = 0, scale = 1; filled < end; filled++) {
      for (; scale < modulus; scale *= 256) pending += page.view.getUint8(page.offset++) * scale;
      const rest = Math.floor(pending / modulus);
      values[filled] = pending - rest * modulus;
      pending = rest;
      scale /= modulus;
    }
  }
  return values;
}

function unpack(stored: Uint8Array, size: number, codec: string): Uint8Array {
  if (codec === 'UNCOMPRESSED' || bounded(size, FILE_LIMITS.blockBytes) === 0) return stored;
  if (codec === 'GZIP') return gunzipSync(stored, { maxOutputLength: size });
  if (codec === 'BROTLI') return brotliDecompressSync(stored, { maxOutputLength: size });
  const page = new Uint8Array(size);
  if (codec === 'SNAPPY') snappyUncompress(stored, page);
  else if (codec === 'ZSTD') unzstd(stored, page);
  else throw new RangeError(`it is compressed with ${codec}, not Snappy, ZSTD, gzip or Brotli`);
  return page;
}

/** From a stored value to a number, a bigint or a text. */
function converterFor(element: SchemaElement): (stored: unknown) => unknown {
  const { type, converted_type: converted, logical_type: logical } = element;
  const bytesOf = (stored: unknown): Buffer => {
    const { buffer, byteOffset, length } = stored as Uint8Array;
    return Buffer.from(buffer, byteOffset, length);
  };
  if (converted === 'DECIMAL' || logical?.type === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    return stored => {
      const digits =
        stored instanceof Uint8Array
          ? BigInt.asIntN(8 * stored.length, BigInt(`0x0${bytesOf(stored).toString('hex')}`))
          : stored;
      return scale === 0 ? digits : Number(`${digits}e${-scale}`);
    };
  }
  if (type === 'BYTE_ARRAY') return stored => bytesOf(stored).toString();
  if (type === 'FIXED_LEN_BYTE_ARRAY' && logical?.type === 'FLOAT16')
    throw new RangeError('half floats are not supported');
  if (type === 'FIXED_LEN_BYTE_ARRAY') return stored => bytesOf(stored).toString('hex');
  const isUnsigned = converted?.startsWith('UINT') || (logical?.type === 'INTEGER' && !logical.isSigned);
  if (type === 'INT32' && isUnsigned) return stored => (stored as number) >>> 0;
  if (type !== 'INT64') return stored => stored;
  return stored => {
    const integer = isUnsigned ? BigInt.asUintN(64, stored as bigint) : (stored as bigint);
    return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
  };
}

/** A delta encoding whose blocks have no size would never come to an end. */
function withSaneBlocks(page: DataReader): DataReader {
  const ahead = { ...page };
  const blockSize = bounded(readVarInt(ahead), 1 << 20);
  bounded(readVarInt(ahead) - 1, blockSize - 1);
  return page;
}

function readerOf(bytes: Uint8Array): DataReader {
  // Some decoders look at the buffer and not at the view, so it must hold nothing else.
  return { view: new DataView(new Uint8Array(bytes).buffer), offset: 0 };
}

function take(reader: DataReader, length: number): Uint8Array {
  const bytes = new Uint8Array(
    reader.view.buffer,
    reader.offset,
    bounded(length, reader.view.byteLength - reader.offset),
  );
  reader.offset += length;
  return bytes;
}

function lengthPrefix(reader: DataReader): number {
  reader.offset += 4;
  return reader.view.getUint32(reader.offset - 4, true);
}

function bounded(value: number, most: number): number {
  if (value >= 0 && value <= most) return value;
  throw new RangeError('a length or an index is out of range');
}
