import { ConflictException, Injectable, NotFoundException } from '@nestjs/common';
import { Task, TaskRepository } from './task';

@Injectable()
export class TasksService {
  constructor(private readonly repository: TaskRepository) {}

  create(title: string): Promise<Task> {
    return this.repository.add(title.trim());
  }

  list(): Promise<Task[]> {
    return this.repository.all();
  }

  async complete(id: number): Promise<Task> {
    const task = await this.repository.find(id);
    if (!task) throw new NotFoundException(`There is no task ${id}`);
    if (task.done) throw new ConflictException(`Task ${id} is already done`);
    const completed = { ...task, done: true };
    await this.repository.save(completed);
    return completed;
  }

  async remove(id: number): Promise<void> {
    if (!(await this.repository.remove(id))) throw new NotFoundException(`There is no task ${id}`);
  }
}
