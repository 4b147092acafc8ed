import type { AppliedMigration, SqlSession } from '../database/migrate';

// A backup is gzipped text. Its first line is the header as JSON. Each other line is a table's name, a tab, and some of
// its rows as a JSON array. Released backups must stay readable.

export interface Header {
  tenantryBackup: 1;
  createdAt: string;
  migrations: AppliedMigration[];
  /** The wrapped data key, so that a wrong APP_SECRET is found before any row is loaded. */
  dataKey: string;
  rows: Record<string, number>;
}

export type Progress = (done: number, total: number) => void;

interface Table {
  name: string;
  /** Quoted for SQL. */
  identifier: string;
  /** Those that can be written, quoted and joined. */
  columns: string;
}

const TABLES = `
  SELECT relname::text AS name, quote_ident(relname) AS identifier,
    (SELECT string_agg(quote_ident(attname), ', ') FROM pg_attribute
     WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '') AS columns
  FROM pg_class c WHERE relnamespace = current_schema()::regnamespace AND relkind = 'r' AND relname <> '_prisma_migrations'
  ORDER BY relname`;

/** Read from the catalog, so that a fork's tables are in its backups too. */
export async function listTables(session: SqlSession): Promise<Table[]> {
  return (await session.query(TABLES)).rows as Table[];
}

export function totalRows({ rows }: Header): number {
  return Object.values(rows).reduce((sum, count) => sum + count, 0);
}
