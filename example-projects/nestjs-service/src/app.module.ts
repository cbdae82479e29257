import { Module, ValidationPipe } from '@nestjs/common';
import { APP_PIPE } from '@nestjs/core';
import { SqliteTaskRepository } from './sqlite-task.repository';
import { TaskRepository } from './task';
import { TasksController } from './tasks.controller';
import { TasksService } from './tasks.service';

@Module({
  controllers: [TasksController],
  providers: [
    TasksService,
    { provide: TaskRepository, useFactory: () => SqliteTaskRepository.open() },
    { provide: APP_PIPE, useValue: new ValidationPipe() },
  ],
})
export class AppModule {}
