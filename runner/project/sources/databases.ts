// The databases whose JDBC drivers are fetched unasked. Any other needs its jar, and `driver` among its options.
interface DatabaseKind {
  title: string;
  artifact: string;
  driver: string;
}

/** By the word after `jdbc:`. */
const DATABASES: Partial<Record<string, DatabaseKind>> = {
  postgresql: {
    title: "PostgreSQL",
    artifact: "org.postgresql:postgresql:42.7.15",
    driver: "org.postgresql.Driver",
  },
  mysql: {
    title: "MySQL",
    artifact: "com.mysql:mysql-connector-j:9.7.0",
    driver: "com.mysql.cj.jdbc.Driver",
  },
  sqlserver: {
    title: "SQL Server",
    artifact: "com.microsoft.sqlserver:mssql-jdbc:13.6.3.jre11",
    driver: "com.microsoft.sqlserver.jdbc.SQLServerDriver",
  },
  oracle: {
    title: "Oracle",
    artifact: "com.oracle.database.jdbc:ojdbc11:23.26.4.0.0",
    driver: "oracle.jdbc.OracleDriver",
  },
};

export function databaseAt(location: string): DatabaseKind | undefined {
  const word = /^database:\/\/(\w+):/.exec(location)?.[1] ?? "";
  return Object.hasOwn(DATABASES, word) ? DATABASES[word] : undefined;
}
