export function provideModules(_modules: Record<string, () => object>): void {}
