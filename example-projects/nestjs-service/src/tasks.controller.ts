import { Body, Controller, Delete, Get, HttpCode, Param, ParseIntPipe, Patch, Post } from '@nestjs/common';
import { IsString, Length } from 'class-validator';
import { Task } from './task';
import { TasksService } from './tasks.service';

export class CreateTaskDto {
  @IsString()
  @Length(1, 80)
  title!: string;
}

@Controller('tasks')
export class TasksController {
  constructor(private readonly tasks: TasksService) {}

  @Post()
  create(@Body() { title }: CreateTaskDto): Promise<Task> {
    return this.tasks.create(title);
  }

  @Get()
  list(): Promise<Task[]> {
    return this.tasks.list();
  }

  @Patch(':id/done')
  complete(@Param('id', ParseIntPipe) id: number): Promise<Task> {
    return this.tasks.complete(id);
  }

  @Delete(':id')
  @HttpCode(204)
  remove(@Param('id', ParseIntPipe) id: number): Promise<void> {
    return this.tasks.remove(id);
  }
}
