/** Runs `work` on one value at a time. Of those that come meanwhile, only the newest is kept. */
export function newestOnly<T>(work: (value: T) => Promise<void>): (value: T) => void {
  let waiting: [T] | undefined;
  let isBusy = false;
  const drain = async (): Promise<void> => {
    while (waiting) {
      const [value] = waiting;
      waiting = undefined;
      await work(value).catch(reportError);
    }
    isBusy = false;
  };
  return (value) => {
    waiting = [value];
    if (isBusy) return;
    isBusy = true;
    queueMicrotask(() => void drain());
  };
}
