import { withScratch } from "../../../base/system/scratch.ts";
import type { SetupOptions } from "../../toolchain/cache.ts";
import { UPLOADED, type RemoteStore } from "./store.ts";

/** Files that a cluster needs from this machine. */
export interface Upload {
  /** As in "Uploading …". */
  what: string;
  /** A URL that changes whenever the files do. */
  folder: string;
  /** Local paths, by their names in the folder. Called only if that is not there yet. */
  files(scratch: string, options: SetupOptions): Promise<Record<string, string>>;
}

export function uploadFolder(store: string, kind: string, version: string): string {
  return `${store}/uploads/${kind}-${version}`;
}

/** On S3 a folder is there as soon as one of its files is. On HDFS, the first release left no mark. */
export async function isUploaded(store: RemoteStore, folder: string): Promise<boolean> {
  const names = await store.names(folder);
  return names !== null && (names.includes(UPLOADED) || /^(s?webhdfs|hdfs|viewfs):/.test(folder));
}

export async function uploadOnce(store: RemoteStore, upload: Upload, options: SetupOptions): Promise<void> {
  if (await isUploaded(store, upload.folder)) return;
  await withScratch(async (scratch) => {
    const files = await upload.files(scratch, options);
    options.onProgress?.(`Uploading ${upload.what} (once)`);
    await store.upload(files, upload.folder);
  });
}
