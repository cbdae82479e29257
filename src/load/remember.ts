export function remember<T>(_key: string, compute: () => { value: T; dependsOn: string[] }): T {
  return compute().value;
}
