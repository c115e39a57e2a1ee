/** An amount that all requests in the isolate share. A count, and so nothing of any tenant's. */
export class Tally {
  total = 0;
  /** The runtime can drop a request or an object without running its `finally` blocks. */
  readonly #abandoned = new FinalizationRegistry<Share>((share) => share.clear());

  /** A share with an owner is cleared, at the latest, when the owner is collected. One that spans an await needs one. */
  share(owner?: object): Share {
    const share = new Share(this);
    if (owner !== undefined) this.#abandoned.register(owner, share);
    return share;
  }
}

export class Share {
  amount = 0;
  readonly #tally: Tally;

  constructor(tally: Tally) {
    this.#tally = tally;
  }

  /** Gives the new total of all shares. */
  add(amount: number): number {
    this.amount += amount;
    this.#tally.total += amount;
    return this.#tally.total;
  }

  clear(): void {
    this.add(-this.amount);
  }
}
