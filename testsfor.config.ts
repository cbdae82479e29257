export default { timeout: 60_000 };
