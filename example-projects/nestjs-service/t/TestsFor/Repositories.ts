import { Fixture, TestClass } from 'testsfor';
import { MemoryTaskRepository } from '../../src/memory-task.repository';
import { SqliteTaskRepository } from '../../src/sqlite-task.repository';
import { TaskRepositoryContract } from '../roles/task-repository-contract';

export class TestsForMemoryRepository extends TestClass.with(TaskRepositoryContract) {
  @Fixture({ scope: 'test' })
  get repository() {
    return new MemoryTaskRepository();
  }
}

export class TestsForSqliteRepository extends TestClass.with(TaskRepositoryContract) {
  @Fixture({ scope: 'test' })
  get repository() {
    return SqliteTaskRepository.open();
  }

  async test_teardown() {
    (await this.repository).onModuleDestroy();
  }
}
