/** Computes the answer for each key once. Past `most` answers it forgets them all, and begins again. */
export function remembered<Args extends unknown[], T>(
  keyOf: (...args: Args) => string,
  compute: (...args: Args) => T,
  most: number = Number.POSITIVE_INFINITY,
): (...args: Args) => T {
  const answers = new Map<string, T>();
  return (...args) => {
    const key = keyOf(...args);
    if (answers.has(key)) return answers.get(key) as T;
    const answer = compute(...args);
    if (answers.size >= most) answers.clear();
    answers.set(key, answer);
    return answer;
  };
}
