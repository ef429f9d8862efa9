export const [S3_KEY, S3_SECRET] = ["lake-user", "lake-secret-5120"];
export const PASSWORD = "shop %(s)s 'pw' 7391";
export const TOKEN = "connect-token-8264";

/** `folder` holds `projects/`, which the Connect server cannot see. The numbers are ports. */
export interface Rig {
  folder: string;
  s3: number;
  postgres: number;
  connect: number;
  psql?: string;
  /** A Python with the client of Spark Connect. */
  client?: string;
}

/** With these, no library asks any other address for credentials or a region. */
export function awsVariables({ s3 }: Rig) {
  return {
    AWS_ENDPOINT_URL: `http://127.0.0.1:${s3}`,
    AWS_REGION: "us-east-1",
    AWS_ACCESS_KEY_ID: S3_KEY,
    AWS_SECRET_ACCESS_KEY: S3_SECRET,
    AWS_EC2_METADATA_DISABLED: "true",
  };
}

/** Datasets that nothing reads. A project that has them gets the same driver, whatever else it has. */
export const EVERY_CONNECTOR = {
  unread_delta: { path: "s3a://lake/none", format: "delta" },
  unread_iceberg: { path: "none", format: "iceberg" },
  unread_avro: { path: "none.avro" },
  unread_database: { url: "jdbc:postgresql://127.0.0.1/none", table: "none" },
  unread_catalog: { table: "none" },
};
