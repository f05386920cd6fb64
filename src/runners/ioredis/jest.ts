/** Jest gives this to each module that it loads. */
declare const jest: { isEnvironmentTornDown?(): boolean } | undefined;

/** Whether Jest loaded this module for a test file that has since finished. Loading anything more is then an error. */
export const jestHasFinished = (): boolean => typeof jest !== 'undefined' && jest.isEnvironmentTornDown?.() === true;
