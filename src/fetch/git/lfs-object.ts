import type { TreeEntry } from '../../store/scan-tree.js';

const LFS_OBJECT = /^\.git\/(?:modules\/.+\/)?lfs\/objects\/.*[0-9a-f]{64}$/s;

/** Whether an entry of a checkout is a large file as its repository keeps it: named by its SHA-256. */
export function isLfsObject({ path }: TreeEntry): boolean {
  return LFS_OBJECT.test(path);
}
