// A dataset's parts in S3, which has no folders to rename. The success mark comes last, and says that they are whole.
import { InputError, JobError, messageOf } from '../../errors.js';
import { nodeAfterExit } from '../../fleet/host/exit-cleanup.js';
import { entryPoint } from '../../package-files.js';
import { inParallel, ObjectStore, type StoredObject } from '../../storage/object-store.js';
import { KEEP_NOTE, newStagingName, writerOf } from '../writing/staging-name.js';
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
  const staging = prefix + newStagingName();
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

  await removeLeftovers(store, prefix, await requireVacant());
  const remover = entryPoint('fleet/files/remove-objects.js').href;
  const exitCleanup = nodeAfterExit('import(process.argv[1])', remover, `${staging}/`);
  const removeStaging = (): Promise<void> => store.removeAll(`${staging}/`).then(exitCleanup.cancel, () => {});

  let drafts: string[];
  let parts: string[];
  let objects: Map<string, StoredObject>;
  try {
    drafts = await write(staging);
    parts = drafts.map((_, partition) => prefix + partName(partition, extension));
    objects = new Map((await requireVacant()).map(object => [object.path, object]));
    const list = drafts.map((draft, partition) => `${draft} is ${parts[partition]}\n`);
    await store.append(`${staging}/${KEEP_NOTE}`, Buffer.from(list.join('')));
    await store.commit(`${staging}/${KEEP_NOTE}`);
  } catch (error) {
    await removeStaging();
    throw error;
  }

  // The old parts, which may have been the job's input, are overwritten one by one. Until the last has been, the
  // drafts are the only whole copy of the data, so neither a failure nor a kill may remove them.
  exitCleanup.cancel();
  try {
    await store.remove(prefix + SUCCESS_MARK);
    await inParallel(drafts, (draft, partition) => store.copy(objects.get(`${staging}/${draft}`)!, parts[partition]));
    for (const part of parts) objects.delete(part);
    const stale = [...objects.keys()].filter(other => !other.startsWith(prefix + STAGING));
    await inParallel(stale, other => store.remove(other));
    await store.commit(prefix + SUCCESS_MARK);
  } catch (error) {
    const Kind = error instanceof InputError ? InputError : JobError;
    throw new Kind(
      `${path}: it was written, but cannot be put in place (${messageOf(error)}). ` +
        `The data is kept as the objects that ${staging}/${KEEP_NOTE} lists; copy them, and then remove ${staging}/`,
    );
  }
  await removeStaging();
}

/** Removes the drafts of saves whose process on this machine has ended, unless they were finished. */
async function removeLeftovers(store: ObjectStore, prefix: string, objects: StoredObject[]): Promise<void> {
  const paths = new Set(objects.map(({ path }) => path));
  const folders = new Set([...paths].map(path => path.slice(prefix.length).split('/')[0]));
  for (const folder of folders) {
    if (writerOf(folder) !== 'ended' || paths.has(`${prefix}${folder}/${KEEP_NOTE}`)) continue;
    await store.removeAll(`${prefix}${folder}/`).catch(() => {});
  }
}
