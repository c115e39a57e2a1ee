/** Null but during start-up, when the platform gives no random numbers. */
let counter: number | null = null;

export function randomId(): string {
  return counter === null ? crypto.randomUUID() : `start-up-${counter++}`;
}

export function randomWords(count: number): Int32Array {
  const words = new Int32Array(count);
  return counter === null ? crypto.getRandomValues(words) : words;
}

/** For work at start-up whose results are thrown away. Its ids differ from each other and from all real ones. */
export function withoutRandomness(work: () => void): void {
  counter = 0;
  try {
    work();
  } finally {
    counter = null;
  }
}
