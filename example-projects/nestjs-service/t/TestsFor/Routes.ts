import { INestApplication } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import request from 'supertest';
import { Each, like, TestClass } from 'testsfor';
import { AppModule } from '../../src/app.module';

// Each of supertest's `.expect` calls is an assertion.
export class TestsForRoutes extends TestClass {
  app!: INestApplication;

  async test_setup() {
    const module = await Test.createTestingModule({ imports: [AppModule] }).compile();
    this.app = await module.createNestApplication().init();
    this.test_defer(() => this.app.close());
  }

  http() {
    return request(this.app.getHttpServer());
  }

  async test_creates_and_lists() {
    const task = { id: 1, title: 'Buy tea', done: false };
    await this.http().post('/tasks').send({ title: ' Buy tea ' }).expect(201, task);
    await this.http().get('/tasks').expect(200, [task]);
  }

  @Each({ missing: {}, empty: { title: '' }, 'too long': { title: 'x'.repeat(81) } })
  async test_refuses_a_bad_title(body: object) {
    const response = await this.http().post('/tasks').send(body).expect(400);
    like(response.body.message.join(), /title must be/);
  }

  async test_completes_a_task_once() {
    await this.http().post('/tasks').send({ title: 'Buy tea' });
    await this.http().patch('/tasks/1/done').expect(200, { id: 1, title: 'Buy tea', done: true });
    await this.http().patch('/tasks/1/done').expect(409);
  }

  async test_removes_a_task() {
    await this.http().post('/tasks').send({ title: 'Buy tea' });
    await this.http().delete('/tasks/1').expect(204);
    await this.http().delete('/tasks/1').expect(404);
  }
}
