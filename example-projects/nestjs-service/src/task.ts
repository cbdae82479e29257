export interface Task {
  id: number;
  title: string;
  done: boolean;
}

/** An abstract class, because Nest needs a value to inject by. */
export abstract class TaskRepository {
  abstract add(title: string): Promise<Task>;
  abstract find(id: number): Promise<Task | undefined>;
  /** Oldest first. */
  abstract all(): Promise<Task[]>;
  abstract save(task: Task): Promise<void>;
  /** Resolves to whether there was such a task. Its id is never used again. */
  abstract remove(id: number): Promise<boolean>;
}
