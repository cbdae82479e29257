/** Where the reports go, from the project's root. It has its own file so that importing it loads no library. */
export const REPORT_FOLDER = 'coverage';
