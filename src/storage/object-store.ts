import type * as Sdk from '@aws-sdk/client-s3';
import { InputError, JobError, messageOf } from '../errors.js';
import { timeOutStalledBodies } from './stalled-body.js';

export interface StoredObject {
  /** Such as `s3://bucket/key`. */
  path: string;
  size: number;
  /** Changes whenever the content does. */
  tag: string;
}

interface Upload {
  id?: string;
  parts: Sdk.CompletedPart[];
  pending: Uint8Array[];
  pendingBytes: number;
}

const MOST_ATTEMPTS = 8;
const SILENCE_MS = 30_000;
/**
 * R2 wants all parts but the last of one size. An upload has at most 10,000, and its size is not known in advance,
 * so after about 50 GiB of equal parts come larger ones, which S3 itself takes.
 */
const PART_BYTES = 8 << 20;
const EQUAL_PARTS = 6500;
const LATE_PART_BYTES = 256 << 20;
const COPY_PART_BYTES = 1 << 30;
const CHANGED = 'the object has changed since it was opened; run the job again';

function locate(path: string): { Bucket: string; Key: string } {
  const [, Bucket, Key] = /^s3:\/\/([^/]+)\/?(.*)$/s.exec(path) ?? [];
  if (!Bucket) throw new InputError(`${path}: it names no bucket, as s3://bucket/key would`);
  return { Bucket, Key };
}

/** A listing and a download may spell one tag with and without quotes, and a proxy may mark it as weak. */
function bareTag(tag: string): string {
  return tag.replace(/^W\/|"/g, '');
}

function nextPartBytes({ parts }: Upload): number {
  return parts.length < EQUAL_PARTS ? PART_BYTES : LATE_PART_BYTES;
}

function statusOf(error: unknown): number | undefined {
  return (error as Partial<Sdk.S3ServiceException>).$metadata?.httpStatusCode;
}

/** S3, or a server that speaks its protocol. Endpoint, region and credentials are the SDK's usual settings. */
export class ObjectStore {
  private static opening: Promise<ObjectStore> | undefined;
  private readonly client: Sdk.S3;
  private readonly uploads = new Map<string, Upload>();

  /** Loads the SDK, once per thread. */
  static open(): Promise<ObjectStore> {
    return (this.opening ??= import('@aws-sdk/client-s3').then(
      sdk => new ObjectStore(sdk),
      () => Promise.reject(new InputError('s3:// paths need the S3 SDK; run: npm install @aws-sdk/client-s3')),
    ));
  }

  private constructor(sdk: typeof Sdk) {
    const isCompatible = Boolean(process.env.AWS_ENDPOINT_URL_S3 ?? process.env.AWS_ENDPOINT_URL);
    this.client = new sdk.S3({
      maxAttempts: MOST_ATTEMPTS,
      followRegionRedirects: true,
      forcePathStyle: isCompatible,
      // Not every compatible server knows the newer checksums.
      requestChecksumCalculation: 'WHEN_REQUIRED',
      responseChecksumValidation: 'WHEN_REQUIRED',
      requestHandler: { connectionTimeout: SILENCE_MS, socketTimeout: SILENCE_MS },
    });
    timeOutStalledBodies(this.client, SILENCE_MS);
  }

  /** Undefined if there is no such object. */
  stat(path: string): Promise<StoredObject | undefined> {
    return this.explaining(path, async () => {
      if (locate(path).Key === '') return undefined;
      try {
        const { ContentLength, ETag } = await this.client.headObject(locate(path));
        return { path, size: ContentLength!, tag: ETag! };
      } catch (error) {
        if (statusOf(error) === 404) return undefined;
        throw error;
      }
    });
  }

  /** All the objects whose paths begin with `prefix`, however many pages they fill. */
  list(prefix: string): Promise<StoredObject[]> {
    return this.explaining(prefix, async () => {
      const { Bucket, Key: Prefix } = locate(prefix);
      const objects: StoredObject[] = [];
      let ContinuationToken: string | undefined;
      do {
        const page = await this.client.listObjectsV2({ Bucket, Prefix, ContinuationToken });
        for (const { Key, Size, ETag } of page.Contents ?? []) {
          objects.push({ path: `s3://${Bucket}/${Key}`, size: Size!, tag: ETag! });
        }
        ContinuationToken = page.NextContinuationToken;
      } while (ContinuationToken);
      return objects;
    });
  }

  /** With a `tag`, it fails if the object has been replaced. */
  read(path: string, offset: number, length: number, tag?: string): Promise<Uint8Array> {
    const Range = `bytes=${offset}-${offset + length - 1}`;
    return this.explaining(path, async () => {
      for (let attempt = 1; ; attempt++) {
        const { Body, ETag } = await this.client.getObject({ ...locate(path), Range, IfMatch: tag });
        // The SDK retries a request, but not a body that breaks off.
        const bytes = await Body!.transformToByteArray().catch(() => undefined);
        // Not every compatible server heeds If-Match.
        if (tag && ETag && bareTag(ETag) !== bareTag(tag)) throw new InputError(`${path}: ${CHANGED}`);
        if (bytes?.length === length) return bytes;
        if (attempt === MOST_ATTEMPTS) throw new Error('the download keeps breaking off');
      }
    });
  }

  /** Adds to an object that nobody sees until `commit`. The store keeps `bytes`, which must not change. */
  append(path: string, bytes: Uint8Array): Promise<void> {
    const upload = this.uploads.get(path) ?? { parts: [], pending: [], pendingBytes: 0 };
    this.uploads.set(path, upload);
    upload.pending.push(bytes);
    upload.pendingBytes += bytes.length;
    return this.explaining(path, async () => {
      while (upload.pendingBytes >= nextPartBytes(upload)) await this.sendPart(path, upload);
    });
  }

  commit(path: string): Promise<void> {
    return this.explaining(path, async () => {
      const upload = this.uploads.get(path);
      if (upload?.id === undefined) {
        await this.client.putObject({ ...locate(path), Body: Buffer.concat(upload?.pending ?? []) });
      } else {
        if (upload.pendingBytes > 0) await this.sendPart(path, upload);
        await this.complete(path, upload.id, upload.parts);
      }
      this.uploads.delete(path);
    });
  }

  /** Drops what was appended and not committed. */
  async abandon(path: string): Promise<void> {
    const UploadId = this.uploads.get(path)?.id;
    this.uploads.delete(path);
    if (UploadId) await this.client.abortMultipartUpload({ ...locate(path), UploadId }).catch(() => {});
  }

  /** The server does the copying. */
  copy({ path: from, size }: StoredObject, to: string): Promise<void> {
    const CopySource = from.slice('s3://'.length).split('/').map(encodeURIComponent).join('/');
    return this.explaining(to, async () => {
      if (size <= COPY_PART_BYTES) return void (await this.client.copyObject({ ...locate(to), CopySource }));
      const { UploadId } = await this.client.createMultipartUpload(locate(to));
      const parts: Sdk.CompletedPart[] = [];
      for (let start = 0; start < size; start += COPY_PART_BYTES) {
        const CopySourceRange = `bytes=${start}-${Math.min(size, start + COPY_PART_BYTES) - 1}`;
        const part = { ...locate(to), UploadId, PartNumber: parts.length + 1, CopySource, CopySourceRange };
        const { CopyPartResult } = await this.client.uploadPartCopy(part);
        parts.push({ PartNumber: part.PartNumber, ETag: CopyPartResult!.ETag });
      }
      await this.complete(to, UploadId!, parts);
    });
  }

  remove(path: string): Promise<void> {
    return this.explaining(path, async () => void (await this.client.deleteObject(locate(path))));
  }

  async removeAll(prefix: string): Promise<void> {
    await inParallel(await this.list(prefix), ({ path }) => this.remove(path));
  }

  private async sendPart(path: string, upload: Upload): Promise<void> {
    upload.id ??= (await this.client.createMultipartUpload(locate(path))).UploadId;
    const PartNumber = upload.parts.length + 1;
    const pending = upload.pending.length === 1 ? upload.pending[0] : Buffer.concat(upload.pending);
    const Body = pending.subarray(0, nextPartBytes(upload));
    upload.pending = [pending.subarray(Body.length)];
    upload.pendingBytes -= Body.length;
    const { ETag } = await this.client.uploadPart({ ...locate(path), UploadId: upload.id, PartNumber, Body });
    upload.parts.push({ PartNumber, ETag });
  }

  private async complete(path: string, UploadId: string, Parts: Sdk.CompletedPart[]): Promise<void> {
    await this.client.completeMultipartUpload({ ...locate(path), UploadId, MultipartUpload: { Parts } });
  }

  /** Puts the SDK's errors in the user's terms. */
  private async explaining<T>(path: string, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (error instanceof InputError) throw error;
      const cause = causeOf(error as Error);
      throw cause ? new InputError(`${path}: ${cause}`) : new JobError(`${path}: S3 failed: ${messageOf(error)}`);
    }
  }
}

/** What the user can put right, if that is the kind of the error. */
function causeOf(error: Error): string | undefined {
  if (error.name === 'NoSuchBucket') return 'there is no such bucket';
  if (error.name === 'CredentialsProviderError')
    return 'no credentials were found; set AWS_ACCESS_KEY_ID or AWS_PROFILE';
  if (error.message === 'Region is missing') return 'no region is set; set AWS_REGION';
  const causes: Record<number, string> = {
    403: 'access is denied; check the credentials and their permissions',
    404: 'there is no such object',
    412: CHANGED,
    // Only bytes that the object had are ever asked for.
    416: CHANGED,
  };
  return causes[statusOf(error) ?? 0];
}

/** Does `work` for each item, a few at a time. */
export async function inParallel<T>(items: T[], work: (item: T, index: number) => Promise<void>): Promise<void> {
  const entries = items.entries();
  const lane = async (): Promise<void> => {
    for (const [index, item] of entries) await work(item, index);
  };
  await Promise.all(Array.from({ length: 16 }, lane));
}
