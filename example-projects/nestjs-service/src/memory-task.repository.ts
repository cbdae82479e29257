import { Injectable } from '@nestjs/common';
import { Task, TaskRepository } from './task';

@Injectable()
export class MemoryTaskRepository implements TaskRepository {
  private readonly tasks = new Map<number, Task>();
  private lastId = 0;

  async add(title: string): Promise<Task> {
    const task = { id: ++this.lastId, title, done: false };
    this.tasks.set(task.id, task);
    return { ...task };
  }

  async find(id: number): Promise<Task | undefined> {
    const task = this.tasks.get(id);
    return task && { ...task };
  }

  async all(): Promise<Task[]> {
    return [...this.tasks.values()].map((task) => ({ ...task }));
  }

  async save(task: Task): Promise<void> {
    if (this.tasks.has(task.id)) this.tasks.set(task.id, { ...task });
  }

  async remove(id: number): Promise<boolean> {
    return this.tasks.delete(id);
  }
}
