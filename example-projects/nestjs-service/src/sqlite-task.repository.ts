import { OnModuleDestroy } from '@nestjs/common';
import initSqlJs, { Database, SqlValue } from 'sql.js';
import { Task, TaskRepository } from './task';

const SCHEMA = `create table tasks (
  id integer primary key autoincrement,
  title text not null,
  done integer not null default 0
)`;

export class SqliteTaskRepository implements TaskRepository, OnModuleDestroy {
  private constructor(private readonly db: Database) {}

  static async open(): Promise<SqliteTaskRepository> {
    const sqlite = await initSqlJs();
    return new SqliteTaskRepository(new sqlite.Database().run(SCHEMA));
  }

  async add(title: string): Promise<Task> {
    return this.query('insert into tasks (title) values (?) returning *', title)[0];
  }

  async find(id: number): Promise<Task | undefined> {
    return this.query('select * from tasks where id = ?', id)[0];
  }

  async all(): Promise<Task[]> {
    return this.query('select * from tasks order by id');
  }

  async save({ id, title, done }: Task): Promise<void> {
    this.query('update tasks set title = ?, done = ? where id = ?', title, Number(done), id);
  }

  async remove(id: number): Promise<boolean> {
    return this.query('delete from tasks where id = ? returning *', id).length > 0;
  }

  onModuleDestroy(): void {
    this.db.close();
  }

  private query(sql: string, ...parameters: SqlValue[]): Task[] {
    const rows = this.db.exec(sql, parameters)[0]?.values ?? [];
    return rows.map(([id, title, done]) => ({ id: Number(id), title: String(title), done: done === 1 }));
  }
}
