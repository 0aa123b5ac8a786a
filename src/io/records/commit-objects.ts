// A dataset's parts in S3, which has no folders to rename. The success mark comes last, and says that they are whole.
import { randomUUID } from 'node:crypto';
import { InputError } from '../../errors.js';
import { inParallel, ObjectStore, type StoredObject } from '../../storage/object-store.js';
import { partName, SAVED_NAME, SUCCESS_MARK } from './commit.js';

const STAGING = '.saving-';

/** As `commitParts`, for an `s3://` prefix. */
export async function commitObjects(
  path: string,
  { extension, overwrite }: { extension: string; overwrite: boolean },
  write: (folder: string) => Promise<string[]>,
): Promise<void> {
  const store = await ObjectStore.open();
  const prefix = path.replace(/\/*$/, '/');
  const staging = prefix + STAGING + randomUUID();
  const requireVacant = async (): Promise<StoredObject[]> => {
    const objects = (await store.list(prefix)).filter(object => object.path !== prefix);
    const standing = objects.filter(object => !object.path.startsWith(prefix + STAGING));
    const foreign = standing.map(object => object.path.slice(prefix.length)).find(name => !SAVED_NAME.test(name));
    if (foreign) {
      throw new InputError(`${path}: it holds ${foreign}, which is not part of a saved dataset; choose another folder`);
    }
    if (standing.length === 0 || overwrite) return objects;
    throw new InputError(`${path}: it exists; choose another folder, or pass overwrite: true`);
  };

  await requireVacant();
  try {
    const drafts = await write(staging);
    const objects = new Map((await requireVacant()).map(object => [object.path, object]));
    const parts = drafts.map((_, partition) => prefix + partName(partition, extension));
    await store.remove(prefix + SUCCESS_MARK);
    await inParallel(drafts, (draft, partition) => store.copy(objects.get(`${staging}/${draft}`)!, parts[partition]));
    for (const part of parts) objects.delete(part);
    const stale = [...objects.keys()].filter(other => !other.startsWith(prefix + STAGING));
    await inParallel(stale, other => store.remove(other));
    await store.commit(prefix + SUCCESS_MARK);
  } finally {
    await store.removeAll(`${staging}/`);
  }
}
