// The classes in these folders are run by the Windows check, and compiled by the checks of the public types.
export default { timeout: 60_000, files: ['!t/windows', '!t/type-checks'] };
