import { Pool } from 'pg';

const pool = new Pool();

export async function query(sql: string, ...values: unknown[]) {
  return (await pool.query(sql, values)).rows;
}
