/** Whether an environment variable is set to anything but nothing, `0`, `false`, `no` or `off`. */
export function isOn(variable: string): boolean {
  return !/^(|0|false|no|off)$/i.test(process.env[variable]?.trim() ?? '');
}
