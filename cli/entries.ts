/** What a process or a thread can start as. All are in one bundle, and only the one that is asked for runs. */
export const ENTRIES = {
  main: (): Promise<object> => import('./main.ts'),
  detached: (): Promise<object> => import('./folder/detached.ts'),
  'shard-worker': (): Promise<object> => import('./folder/shard-worker.ts'),
  'job-worker': (): Promise<object> => import('./server/job-worker.ts'),
};
