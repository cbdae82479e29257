/** Where the reports go, from the project's root. It stands alone so that naming it loads no library. */
export const REPORT_FOLDER = 'coverage';
