import * as z from "zod";
import type { SendOptions } from "../../../contract/events.ts";
import type { CarryRequest } from "../../../contract/requests.ts";
import { answerSchema } from "../../../contract/stored.ts";
import type { RemoteStore } from "../carrying/store.ts";
import type { Answerer } from "../target.ts";

/** The store, by way of the driver: that has Arrow's clients, and knows from the session where the store is. */
export function storeThrough(driver: Answerer<CarryRequest>, options: SendOptions): RemoteStore {
  const call = async (action: CarryRequest["action"], location: string, files = {}): Promise<unknown> =>
    answerSchema.parse(await driver({ op: "carry", action, location, files }, options)).value;
  return {
    names: async (location) =>
      z
        .array(z.string())
        .nullable()
        .parse(await call("names", location)),
    size: async (location) => z.number().parse(await call("size", location)),
    async upload(files, folder) {
      await call("upload", folder, files);
    },
    async download(location, local) {
      await call("download", location, { "": local });
    },
    async remove(location) {
      await call("remove", location);
    },
  };
}
