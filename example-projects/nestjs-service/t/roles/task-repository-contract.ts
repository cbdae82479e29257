import { Each, is, isDeeply, isnt, TestRole } from 'testsfor';
import { TaskRepository } from '../../src/task';

/** What every repository must do. Each test gets an empty one. */
export abstract class TaskRepositoryContract extends TestRole {
  abstract get repository(): TaskRepository | Promise<TaskRepository>;

  @Each({ plain: 'Buy tea', quotes: `Say "it's done"; drop table tasks`, unicode: '買い物 🛒' })
  async test_finds_what_was_added(title: string) {
    const repository = await this.repository;
    const { id } = await repository.add(title);
    isDeeply(await repository.find(id), { id, title, done: false });
  }

  async test_lists_oldest_first() {
    const repository = await this.repository;
    const added = [await repository.add('b'), await repository.add('a')];
    isDeeply(await repository.all(), added);
  }

  async test_keeps_a_change_only_once_it_is_saved() {
    const repository = await this.repository;
    const task = await repository.add('a');
    task.done = true;
    is((await repository.find(task.id))?.done, false);
    await repository.save(task);
    is((await repository.find(task.id))?.done, true);
  }

  async test_removes_a_task_and_retires_its_id() {
    const repository = await this.repository;
    const { id } = await repository.add('a');
    is(await repository.remove(id), true);
    is(await repository.remove(id), false);
    is(await repository.find(id), undefined);
    isnt((await repository.add('b')).id, id);
  }
}
