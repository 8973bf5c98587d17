/** Stands for every new note, as a hook that makes notes never changes the same one twice. */
export const NEW_NOTES = '';
/** With its first run, a hook that triggers itself ends within 10. */
const MOST_TURNS = 9;

/** By outside change and note. */
export type Turns = Map<string, number>;

/**
 * The runs that led from an outside change to an event, each known for certain from the journal of Flint's own
 * writes. A run that brings a hook back to a note and writes again is a turn of a ring. The first return by way of
 * other notes is none, since many children may each report to their parent. Turns are counted across all branches,
 * or a ring that forks would multiply.
 */
export class CauseChain {
  private readonly start: string;
  private readonly parent: CauseChain | undefined;
  private hasCounted = false;

  /** It ends in a run of `hook` on `note`. `after` is the chain so far, or a name for the outside change. */
  constructor(
    private readonly hook: string,
    private readonly note: string,
    after: CauseChain | string,
  ) {
    [this.start, this.parent] = typeof after === 'string' ? [after, undefined] : [after.start, after];
  }

  /** Whether its last run would only turn a ring that has turned often enough. */
  isLoop(turns: Turns): boolean {
    return (turns.get(this.ring) ?? 0) >= MOST_TURNS && this.isTurn;
  }

  /** Its last run has changed this note. */
  noteWrite(note: string, turns: Turns): void {
    if (this.hasCounted || (this.note === NEW_NOTES && note !== NEW_NOTES) || !this.isTurn) return;
    turns.set(this.ring, (turns.get(this.ring) ?? 0) + 1);
    this.hasCounted = true;
  }

  private get ring(): string {
    return `${this.start} ${this.note}`;
  }

  private get isTurn(): boolean {
    let isFree = this.note === NEW_NOTES;
    let visits = 0;
    for (let link = this.parent; link; link = link.parent) {
      if (link.note !== this.note) isFree = true;
      else if (link.hook === this.hook && ++visits > Number(isFree)) return true;
    }
    return false;
  }
}
