import { DatasetNeeded, type SendOptions } from "../../../contract/events.ts";
import type { RequestFiles } from "../../../contract/request-files.ts";
import type { Project } from "../../../project/file/project.ts";
import { setupOptions } from "../target.ts";
import { moveInputs } from "./inputs.ts";
import { returnsFor } from "./outputs.ts";
import type { RemoteStore, Returns } from "./store.ts";
import { isUploaded, uploadOnce } from "./uploads.ts";

/** Uploads a request's local inputs. `work` gets the request as the cluster must see it. */
export async function withFilesThere<R extends RequestFiles, T>(
  { project, store, largest }: { project: Project; store: RemoteStore; largest?: number },
  request: R,
  options: SendOptions,
  work: (moved: R, returns: Returns) => Promise<T>,
): Promise<T> {
  const rationing = options.sends && { sends: options.sends, isThere: (it: string) => isUploaded(store, it) };
  const { request: moved, uploads, refused } = await moveInputs(request, project.store, rationing, largest);
  for (const upload of uploads) await uploadOnce(store, upload, setupOptions(options));
  const returns = returnsFor(project, request);
  try {
    return await work(returns.out ? { ...moved, out: returns.out.remote } : moved, returns);
  } catch (error) {
    throw (error instanceof DatasetNeeded ? refused.get(error.dataset) : undefined) ?? error;
  }
}
