import { readFile } from "node:fs/promises";
import {
  compressionRegistry,
  CompressionType,
  RecordBatchReader,
  type DataType as Arrow,
} from "apache-arrow";
import { decompressZstd } from "hyparquet-compressors";
import { Failure, messageOf } from "../../errors.ts";
import type { DataFile } from "../files.ts";
import type { RowStream } from "../parquet/rewrite.ts";
import type { Value } from "../values/types.ts";
import { decoderFor, structDecoder } from "./decoders.ts";
import { unpackLz4Frame } from "./lz4.ts";

const BATCH_ROWS = 16_384;

/** Reads an Arrow IPC file or stream, or a Feather file. The file is held in memory meanwhile. */
export async function readArrow({ path }: DataFile): Promise<RowStream> {
  compressionRegistry.set(CompressionType.LZ4_FRAME, { decode: unpackLz4Frame });
  // A copy, because Arrow needs its buffers aligned.
  compressionRegistry.set(CompressionType.ZSTD, { decode: (bytes) => new Uint8Array(decompressZstd(bytes)) });
  const damaged = (error: unknown): Failure =>
    error instanceof Failure
      ? error
      : new Failure(
          "damaged",
          `${path} is truncated or not an Arrow file (${messageOf(error)}). Copy or write it again.`,
        );

  function* batchesOf(reader: RecordBatchReader & Iterable<unknown>): Generator<Value[][]> {
    const { bind } = structDecoder(reader.schema.fields);
    try {
      for (const batch of reader) {
        const read = bind(batch.data);
        for (let start = 0; start < batch.numRows; start += BATCH_ROWS) {
          const length = Math.min(BATCH_ROWS, batch.numRows - start);
          yield Array.from({ length }, (_, at) => read(start + at) as Value[]);
        }
      }
    } catch (error) {
      throw damaged(error);
    }
  }

  const bytes = await readFile(path);
  try {
    const reader = RecordBatchReader.from(bytes).open();
    const fields = reader.schema.fields.map(({ name, type }) => ({
      name,
      type: decoderFor(type as Arrow).type,
    }));
    return { fields, batches: batchesOf(reader) };
  } catch (error) {
    throw damaged(error);
  }
}
