import { createHash } from 'node:crypto';

/** Choices that depend on the seed alone. */
export class Random {
  private draws = 0;

  constructor(private readonly seed: number) {}

  pick<Item>(items: readonly Item[]): Item {
    const hash = createHash('sha256')
      .update(`${this.seed} ${this.draws++}`)
      .digest();
    return items[hash.readUInt32BE() % items.length];
  }
}
